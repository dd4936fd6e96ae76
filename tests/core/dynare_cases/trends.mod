// Growth with a stochastic trend, written in levels.
var g;
trend_var(growth_factor=g) A;
var(deflator=A) c k y;
varexo e;
parameters alpha beta;
alpha = 0.3; beta = 0.97;

model;
1/c = beta/c(+1)*(alpha*y(+1)/k + 0.9);
y = k(-1)^alpha*A^(1 - alpha);
k = 0.9*k(-1) + y - c;
log(g) = 0.5*log(g(-1)) + 0.5*0.02 + e;
end;

initval; g = 1.02; k = 2.5; y = 1.3; c = 1; end;
shocks; var e; stderr 0.01; end;
stoch_simul(order=1, irf=6, ar=2, nograph);
