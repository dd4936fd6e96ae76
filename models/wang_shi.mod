// Wang and Shi (2004): the velocity of money, with search in the goods and labour markets.
//
// The system (3.2)-(3.6), calibrated to 1959:II-1998:III by the restrictions of section 4. Numbers in brackets
// are the paper's equations. k and l are end-of-period stocks: the paper's k and l are k(-1) and l(-1).
// As it stands, this is the printed model under rational expectations; the published moments need the
// switches `lagged` and `spill` and one more step, which replications/wang_shi.py takes.
//
// Choose a variant with -D variant=NAME:
//   benchmark
//   no_labour_search   firms hire at once and at no cost (Table 5)
//   nash               goods prices are set by Nash bargaining (section 6.2, Table 7)
@#ifndef variant
  @#define variant = "benchmark"
@#endif
@#if !(variant in ["benchmark", "no_labour_search", "nash"])
  @#error "variant must be benchmark, no_labour_search or nash"
@#endif
@#define hiring = variant != "no_labour_search"

var c      (long_name='Consumption')
    e      (long_name='Search intensity of buyers')
    q      (long_name='Goods per trade')
    k      (long_name='Inventory, end of quarter')
    l      (long_name='Workers per firm')
    f      (long_name='Output per firm')
    s      (long_name='Search intensity of sellers')
    Gb     (long_name='Matching rate of buyers')
    Gs     (long_name='Matching rate of sellers')
    Uc     (long_name='Marginal utility of consumption')
    omk    (long_name='Value of inventory')
    omm    (long_name='Value of money')
    lam    (long_name='Value of relaxing the money constraint')
    gam    (long_name='Gross money growth')
    lnA    (long_name='Log productivity')
    Vc     (long_name='Consumption velocity of money')
    y      (long_name='Output')
    gc     (long_name='Gross consumption growth')
    infl   (long_name='Inflation')
    r      (long_name='Real interest rate, ex post')
    inom   (long_name='Nominal interest rate, ex post');
@#if hiring
var v      (long_name='Vacancies per firm')
    h      (long_name='Value of a worker');
@#endif
@#if variant == "nash"
var D      (long_name='Effect of a trade on the bargaining position');
@#endif

varexo eps_m (long_name='a money growth shock')
       eps_A (long_name='a productivity shock');

parameters beta    (long_name='Discount factor')
           gam_ss  (long_name='Mean gross money growth')
           eta     (long_name='Relative risk aversion')
           xi      (long_name='Share of buyers in matching')
           theta   (long_name='Share of the surplus that goes to sellers')
           eps_e   (long_name='Elasticity of search by buyers')
           eps_k   (long_name='Curvature of search by sellers')
           B       (long_name='Buyers per seller')
           d       (long_name='Share of purchases made without money')
           Ishare  (long_name='Fixed investment / output')
           psi     (long_name='Share of vacancies in matching')
           delta_w (long_name='Job separation rate')
           delta_k (long_name='Depreciation of inventory')
           u       (long_name='Unemployed members')
           b       (long_name='Buyers')
           np      (long_name='Firms')
           g0      (long_name='Scale of goods matching')
           alpha   (long_name='Elasticity of output to labour')
           phi     (long_name='Disutility of employment')
           phi0    (long_name='Search time relative to working time')
           H0      (long_name='Scale of hiring costs');

beta    = 0.9952;
gam_ss  = 1.01448;      // Table 2; the text's 1.01724 does not give Table 2
eta     = 4;
xi      = 0.8;
theta   = 0.2;
eps_e   = 2;
eps_k   = 13;
B       = 0.5;
d       = 0.25;
Ishare  = 0.269;
psi     = 0.6;
delta_w = 0.06;

// The facts that the calibration matches
parameters part   (long_name='Participation rate')
           urate  (long_name='Unemployment rate')
           ky     (long_name='Inventory / output')
           invy   (long_name='Inventory investment / output')
           Vy     (long_name='Income velocity of money')
           wshare (long_name='Wage bill / output')
           hire   (long_name='Hiring cost / wage bill')
           shop   (long_name='Shopping time per employed member');

part   = 0.6282;
urate  = 0.0605;
ky     = 0.9;
invy   = 0.0065;
Vy     = 1.7440;
wshare = 0.64;
hire   = 0.02;
shop   = 0.1117*0.3;

delta_k = invy/ky;
u = part*urate;

// Rough starting values for the calibrated parameters. Utility is of the order of 0.22^-eta.
np = 0.25;
b = B*np;
g0 = 8*(1-d);
alpha = 0.67;
phi = 0.6*0.22^-eta;
phi0 = 0.5;
H0 = 9*phi;

// Table 1: the slopes of the VAR, and the moments of its two series (not of their innovations)
parameters n11 n12 n21 n22 sd_gam sd_lnA cov_gA;
n11 = -0.011;  n12 = -0.174;
n21 =  0.165;  n22 =  0.818;
sd_gam = 0.00858;
sd_lnA = 0.01120;
cov_gA = -0.177*sd_gam*sd_lnA;

parameters lagged (long_name='0: gam is M/M(-1), as printed; 1: gam is M(+1)/M')
           spill  (long_name='1: the full VAR; 0: without its off-diagonal slopes')
           on_m   (long_name='0 removes the money growth shock')
           on_A   (long_name='0 removes the productivity shock');
lagged = 0;
spill = 1;
on_m = 1;
on_A = 1;

model;
# a   = (1-delta_k)*omk;
# a1  = (1-delta_k)*omk(+1);
# dM  = (1-lagged)*gam + lagged*gam(-1);
# dM1 = (1-lagged)*gam(+1) + lagged*gam;
# search_cost = phi*(1+1/eps_e)*phi0^(1+1/eps_e)*e^(1/eps_e);

// The goods market: (3.2), (3.4) and the inventory equation of (3.6)
[name='search by sellers']  s = (k(-1)^(1-eps_k) - 1)/(1-eps_k);
[name='matches of buyers']  Gb = g0*(B*e/s)^(xi-1);
[name='matches of sellers'] Gs = g0*(B*e/s)^xi;
[name='consumption']        c = Gb*b*e*q/(1-d);
[name='marginal utility']   Uc = c^(-eta);
[name='money constraint']   lam/omm = Uc/a - 1;
[name='inventory']          k = (1-delta_k)*(k(-1) + (1-Ishare)*f - Gs*s*q/(1-d));

@#if variant == "nash"
// Section 6.2. The bracket of (6.3) is dated t+1, and the paper does not print the value of inventory.
[name='bargaining position'] D = Gb*e*theta*eta*omm/(c*Uc);
[name='terms of trade']      q = omm/b*(theta/Uc + (1-theta)/a);
[name='search by buyers']    search_cost = Gb*(Uc*q/(1-D) - omm/b);
[name='value of inventory']  omk = beta*(a1 + Gs(+1)*k^(-eps_k)*(omm(+1)/b - a1*q(+1)));
[name='value of money']      omm = beta/dM1*(Gb(+1)*b*e(+1)*q(+1)*Uc(+1)/(1-D(+1)) + (1 - Gb(+1)*e(+1))*omm(+1));
@#else
// (3.3), (3.5) and (3.6)
[name='terms of trade']     omm = b*q*(theta*Uc + (1-theta)*a);
[name='search by buyers']   search_cost = Gb*(1-theta)*q*(Uc - a);
[name='value of inventory'] omk = beta*a1*(1 + theta*q(+1)*Gs(+1)*k^(-eps_k)*lam(+1)/omm(+1));
[name='value of money']     omm = beta/dM1*(omm(+1) + Gb(+1)*e(+1)*lam(+1));
@#endif

// The labour market
@#if hiring
# mu = (np*v/u)^(psi-1);
[name='production']        f = exp(lnA)*l(-1)^alpha;
[name='employment']        l = (1-delta_w)*l(-1) + v*mu;
[name='vacancies']         h = 2*H0*v/mu;
[name='value of a worker'] h = beta*((1-delta_w)*h(+1) + a1*alpha*f(+1)/l - phi);
@#else
[name='production']        f = exp(lnA)*l^alpha;
[name='employment']        a*alpha*f/l = phi;
@#endif

// (4.1), centred on (gam_ss, 0): Table 1's constants are at odds with a mean productivity of 1
[name='money growth'] gam - gam_ss = n11*(gam(-1) - gam_ss) + spill*n12*lnA(-1) + eps_m;
[name='productivity'] lnA = spill*n21*(gam(-1) - gam_ss) + n22*lnA(-1) + eps_A;

// What the tables report
[name='velocity']           Vc = e*Gb/(1-d);
[name='output']             y = np*f;
[name='consumption growth'] gc = c/c(-1);
[name='inflation']          infl = dM*q(-1)/q - 1;
[name='real rate']          r = Uc(-1)/(beta*Uc) - 1;
[name='nominal rate']       inom = dM*omm(-1)/(beta*omm) - 1;
end;

// Restrictions (i), (ii), (iii), (iv) and (v) of section 4, which appendix B solves by hand
calibration;
parameters np g0 alpha phi phi0;
[name='participation']   np*(1+l) = part*(1-urate);
[name='inventory']       k/f = ky;
[name='income velocity'] y/(b*q) = Vy;
[name='labour share']    phi*l*b*q/(omm*f) = wshare;
[name='shopping time']   B*e/(1+l) = shop;
@#if hiring
parameters H0;
[name='hiring cost']     H0*v^2/(phi*l) = hire;
@#endif
end;

initval;
l = 1.4;
f = l^alpha;
k = ky*f;
y = np*f;
q = y/(b*Vy);
c = (1 - Ishare)*y;
e = shop*(1+l)/B;
s = (k^(1-eps_k) - 1)/(1-eps_k);
Gb = (1-d)*c/(b*e*q);
Gs = Gb*B*e/s;
Uc = c^(-eta);
omk = Uc;
omm = b*q*Uc;
lam = 0.02*omm;
gam = gam_ss;
Vc = e*Gb/(1-d);
gc = 1;
@#if hiring
v = 0.05;
h = 0.4*Uc;
@#endif
@#if variant == "nash"
D = Gb*e*theta*eta*omm/(c*Uc);
@#endif
end;

// The paper does not print the innovations' covariance. It is G - N*G*N', with G that of the two series.
shocks;
var eps_m = on_m*(sd_gam^2 - (n11^2*sd_gam^2 + 2*n11*n12*cov_gA + n12^2*sd_lnA^2));
var eps_A = on_A*(sd_lnA^2 - (n21^2*sd_gam^2 + 2*n21*n22*cov_gA + n22^2*sd_lnA^2));
var eps_m, eps_A = on_m*on_A*(cov_gA - (n11*n21*sd_gam^2 + (n11*n22 + n12*n21)*cov_gA + n12*n22*sd_lnA^2));
end;

stoch_simul(order=1, irf=20) Vc y c e k l infl r inom;
