// The three-equation New Keynesian model, with no seasons.
//
// Variables are percent deviations from the steady state, and rates are quarterly.

var x  (long_name='Output gap')
    pi (long_name='Inflation')
    i  (long_name='Nominal interest rate')
    rn (long_name='Natural real interest rate')
    u  (long_name='Cost pressure')
    v  (long_name='Policy stance');

varexo e_r (long_name='a demand shock')
       e_u (long_name='a cost shock')
       e_v (long_name='a monetary policy shock');

parameters beta   (long_name='Discount factor')
           sigma  (long_name='Relative risk aversion')
           varphi (long_name='Inverse Frisch elasticity')
           theta  (long_name='Chance of keeping a price')
           kappa  (long_name='Slope of the Phillips curve')
           phi_pi (long_name='Policy response to inflation')
           phi_x  (long_name='Policy response to the output gap')
           rho_r  (long_name='Persistence of demand')
           rho_u  (long_name='Persistence of cost pressure')
           rho_v  (long_name='Persistence of the policy stance');

beta   = 0.99;
sigma  = 1;
varphi = 1;
theta  = 0.75;
kappa  = (1 - theta)*(1 - beta*theta)/theta*(sigma + varphi);
phi_pi = 1.5;
phi_x  = 0.125;
rho_r  = 0.8;
rho_u  = 0.5;
rho_v  = 0.5;

model(linear);
[name='demand']         x = x(+1) - (i - pi(+1) - rn)/sigma;
[name='Phillips curve'] pi = beta*pi(+1) + kappa*x + u;
[name='policy']         i = phi_pi*pi + phi_x*x + v;
[name='natural rate']   rn = rho_r*rn(-1) + e_r;
[name='cost pressure']  u = rho_u*u(-1) + e_u;
[name='policy stance']  v = rho_v*v(-1) + e_v;
end;

shocks;
var e_r; stderr 0.25;
var e_u; stderr 0.1;
var e_v; stderr 0.25;
end;

stoch_simul(order=1, irf=16) x pi i;
