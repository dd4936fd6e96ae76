// A growth model with a Christmas season: the smallest seasonal economy.
seasons winter spring summer fall;

var c (long_name='Consumption') k (long_name='Capital') y (long_name='Output')
    i (long_name='Investment') h (long_name='Hours') z (long_name='Productivity');
varexo e (long_name='a productivity shock');
parameters alpha beta delta psi rho;
parameters(seasonal) taste;

alpha = 0.36;
beta  = 0.99;
delta = 0.025;
psi   = 1.8;
rho   = 0.9;
taste = [0.93, 1.00, 0.99, 1.08];   // people most enjoy spending in the last quarter

model;
[name='saving']       taste/c = beta*taste(+1)/c(+1)*(alpha*y(+1)/k + 1 - delta);
[name='work']         psi/(1 - h) = taste/c*(1 - alpha)*y/h;
[name='production']   y = exp(z)*k(-1)^alpha*h^(1 - alpha);
[name='resources']    y = c + i;
[name='capital']      k = (1 - delta)*k(-1) + i;
[name='productivity'] z = rho*z(-1) + e;
end;

initval;
k = 12; h = 0.3; y = 1.2; c = 0.9; i = 0.3;
end;

shocks;
var e; stderr 0.01;
end;

stoch_simul(order=1, irf=20);
