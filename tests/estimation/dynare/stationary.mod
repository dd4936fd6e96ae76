// Every prior family, correlated shocks, a measurement error and a second lag.
var gap infl rate demand;
varexo e_demand e_cost e_rate;
parameters slope rule inertia persist target echo;
slope = 0.2; rule = 1.6; inertia = 0.6; persist = 0.7; target = 2; echo = 0.1;

model;
gap = gap(+1) - (rate - infl(+1)) + demand;
infl - target = 0.99*(infl(+1) - target) + slope*gap + e_cost;
rate - target = inertia*(rate(-1) - target) + (1 - inertia)*rule*(infl - target) + e_rate;
demand = persist*demand(-1) + echo*demand(-2) + e_demand;
end;

steady_state_model;
gap = 0; infl = target; rate = target; demand = 0;
end;

shocks;
var e_demand; stderr 0.4;
var e_cost; stderr 0.3;
var e_rate; stderr 0.2;
corr e_demand, e_rate = 0.2;
var e_cost, e_rate = 0.01;
end;

varobs gap infl rate;

estimated_params;
slope, gamma_pdf, 0.2, 0.1;
rule, 1.5, 1.05, 4, gamma_pdf, 1.6, 0.3, 1;
inertia, beta_pdf, 0.6, 0.15;
persist, uniform_pdf, , , 0, 0.89;
target, normal_pdf, 2, 0.5;
stderr e_demand, inv_gamma_pdf, 0.4, inf;
stderr e_cost, inv_gamma2_pdf, 0.3, 0.2;
stderr e_rate, inv_gamma1_pdf, 0.2, 0.1;
stderr gap, weibull_pdf, 0.3, 0.1;
corr e_demand, e_cost, beta_pdf, 0, 0.3, -1, 1;
end;

estimated_params_init;
inertia, 0.5;
end;
