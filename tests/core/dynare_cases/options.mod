// Correlated shocks, one with a non-zero steady state, long lags and predetermined capital.
var c k y a g;
varexo ea eg tax;
varexo_det war;
predetermined_variables k;
parameters alpha beta delta;
alpha = 0.33; beta = 0.98; delta = 0.05;

model;
1/c = beta/c(+1)*((1 - tax(+1))*alpha*y(+1)/k(+1) + 1 - delta);
y = a*k^alpha;
k(+1) = (1 - delta)*k + y - c - g;
log(a) = 0.7*log(a(-1)) + 0.2*log(a(-2)) + ea;
g = 0.1*(steady_state(y) + war) + 0.5*(g(-1) - steady_state(g)) + eg(-1) + 0.3*eg;
end;

initval; a = 1; k = 8; y = 2; c = 1.4; g = 0.2; tax = 0.1; war = 0.05; end;
shocks;
var ea; stderr 0.01;
var eg = 0.0004;
var tax; stderr 0.02;
corr ea, eg = 0.4;
var eg, tax = -0.0001;
end;

stoch_simul(order=1, irf=6, ar=2, conditional_variance_decomposition=[1 4], nograph) y c k g;
stoch_simul(order=1, loglinear, relative_irf, irf_shocks=(eg)) c k;
set_param_value('delta', 0.1);
stoch_simul(order=1, hp_filter=1600, irf_shocks=(ea)) y c;
