// A growth model to fit to US real GDP without seasonal adjustment.
// Productivity has a stochastic trend, a seasonal cycle, and passing disturbances whose size depends on
// the quarter. Output, consumption and capital are divided by the trend.
seasons Q1 Q2 Q3 Q4;

var growth (long_name='GDP growth, percent on the quarter before')
    y      (long_name='Output')
    c      (long_name='Consumption')
    k      (long_name='Capital')
    g      (long_name='Trend growth, percent');
varexo e_trend   (long_name='Trend growth shock')
       e_passing (long_name='Passing productivity shock');

parameters alpha beta delta mu rho;
parameters(seasonal) productivity;
alpha = 0.33; beta = 0.995; delta = 0.02;
mu = 0.5; rho = 0.5;
productivity = [-3, -1, -1, 0];   // percent of the fourth quarter's

model;
# capital = k(-1)*exp(-g/100);
[name='production']   y = exp((productivity + e_passing)/100)*capital^alpha;
[name='accumulation'] k = (1 - delta)*capital + y - c;
[name='saving']       1/c = beta/c(+1)*(alpha*y(+1)/k + (1 - delta)*exp(-g(+1)/100));
[name='trend']        g = mu + rho*(g(-1) - mu) + e_trend;
[name='observation']  growth = g + 100*log(y/y(-1));
end;

initval;
g = mu; growth = mu; k = 35; y = 3.2; c = 2.3;
end;

shocks;
var e_trend; stderr 0.4;
var e_passing; stderr 0.4;
end;

varobs growth;

estimated_params;
mu,                   normal_pdf,    0.5, 0.25;
rho,                  beta_pdf,      0.5, 0.2;
productivity[Q1],     normal_pdf,    0,   5;
productivity[Q2],     normal_pdf,    0,   5;
productivity[Q3],     normal_pdf,    0,   5;
stderr e_trend,       inv_gamma_pdf, 0.4, 0.5;
stderr e_passing[Q1], inv_gamma_pdf, 0.4, 0.5;
stderr e_passing[Q2], inv_gamma_pdf, 0.4, 0.5;
stderr e_passing[Q3], inv_gamma_pdf, 0.4, 0.5;
stderr e_passing[Q4], inv_gamma_pdf, 0.4, 0.5;
end;

steady;
check;
