// Liu (1996): seasonal cycles, business cycles and monetary policy, with costly credit.
//
// "Seasonal Cycles, Business Cycles, and Monetary Policy". Season 1 is the first calendar quarter, and
// numbers in brackets are the paper's equations. Technology A is a random walk in logs: quantities are
// divided by it, marginal utilities are multiplied by it, and p = A*P/M with M the money after the transfer.
//
// Choose the policy with -D policy=NAME:
//   observed   seasonal money growth with shocks, as estimated
//   money      constant money growth lng_rule (the paper's M-rule)
//   interest   a constant nominal rate R_rule (the R-rule); R_rule = 0 is the Friedman rule
@#ifndef policy
  @#define policy = "observed"
@#endif

seasons 4;

var c     (long_name='Consumption / technology')
    k     (long_name='Closing capital / technology')
    n     (long_name='Hours')
    y     (long_name='Output / technology')
    x     (long_name='Investment / technology')
    f     (long_name='Output before credit costs')
    cs    (long_name='Consumption services')
    uc    (long_name='Marginal utility of consumption')
    mu    (long_name='Marginal utility of income')
    w     (long_name='Real wage')
    rk    (long_name='Rental rate of capital')
    m     (long_name='Share of goods bought with cash')
    b     (long_name='Credit cost per unit of goods')
    tau   (long_name='Transaction cost per unit of goods')
    R     (long_name='Nominal interest rate')
    p     (long_name='Price level relative to money')
    lam   (long_name='Technology growth')
    q     (long_name='Price of credit')
    g     (long_name='Gross money growth')
    ul    (long_name='Technology growth, cyclical part')
    uq    (long_name='Price of credit, cyclical part')
    ug    (long_name='Money growth, cyclical part')
    dy    (long_name='Output growth, %')
    dc    (long_name='Consumption growth, %')
    dx    (long_name='Investment growth, %')
    dk    (long_name='Capital growth, %')
    dn    (long_name='Hours growth, %')
    dv    (long_name='Velocity growth, %')
    infl  (long_name='Inflation, % a quarter')
    drk   (long_name='Change in the rental rate, points')
    dR    (long_name='Change in the nominal rate, points')
    einf  (long_name='Expected inflation, % a quarter')
    deinf (long_name='Change in expected inflation, points');

varexo el (long_name='a technology shock')
       eq (long_name='a credit cost shock')
       eg (long_name='a money growth shock');

parameters beta  (long_name='Discount factor')
           delta (long_name='Depreciation rate')
           eta   (long_name='Scale of credit costs')
           psi   (long_name='Curvature of credit costs')
           dur   (long_name='Durability of consumption')
           T     (long_name='Hours in a quarter')
           alpha (long_name='Capital share')
           rho_l (long_name='Persistence of technology growth')
           rho_q (long_name='Persistence of the price of credit')
           rho_g (long_name='Persistence of money growth');

parameters(seasonal) theta  (long_name='Weight on leisure')
                     lambda (long_name='Mean technology growth')
                     qbar   (long_name='Mean price of credit')
                     lng    (long_name='Mean log money growth');

// Table 1. The paper calls dur pi, and gives qbar in levels although its (6) makes it a log.
beta  = 1.03^(-0.25);
delta = 0.025;
eta   = 1;
psi   = 0.2;
dur   = 0.65;
T     = 1369;
alpha = 0.41;
rho_l = -0.2409;
rho_q = 0.7953;
rho_g = 0.5659;
theta  = [2.1762, 2.2711, 2.3760, 2.3168];
lambda = [-0.1361, 0.0932, 0.0304, 0.0322];
qbar   = [0.0186, 0.0184, 0.0183, 0.0175];

// Not printed in the paper. Recovered from the model columns of Table 2 by the quantity identity:
// lng = inflation/400 + (output - velocity)/100 + mean(lambda).
lng = [0.004425, 0.0184, 0.02005, 0.02265];

@#if policy == "money"
parameters lng_rule (long_name='Constant log money growth');
lng_rule = mean(lng);
@#elseif policy == "interest"
parameters R_rule (long_name='Constant nominal interest rate');
R_rule = 0.018458;      // the lower of the two rates that raise the observed seigniorage
@#elseif policy != "observed"
  @#error "policy must be observed, money or interest"
@#endif

model;
// Forcing processes
[name='technology growth']  lam = lambda + ul;
[name='price of credit']    q = qbar*exp(uq);
@#if policy == "observed"
[name='policy']             g = exp(lng + ug);
@#elseif policy == "money"
[name='policy']             g = exp(lng_rule);
@#else
[name='policy']             R = R_rule;
@#endif
[name='technology shock']   ul = rho_l*ul(-1) + el;
[name='credit cost shock']  uq = rho_q*uq(-1) + eq;
[name='money growth shock'] ug = rho_g*ug(-1) + eg;

// Production and resources. The paper's (37) leaves exp(-lam) off the undepreciated capital.
[name='production']         f = (k(-1)*exp(-lam))^alpha*n^(1-alpha);
[name='wage']               w = (1-alpha)*f/n;
[name='rental rate']        rk = alpha*f/(k(-1)*exp(-lam));
[name='net output']         y*(1+b) = f;
[name='resources']          y = c + x;
[name='capital']            k = (1-delta)*k(-1)*exp(-lam) + x;

// Cash and credit. The cash share m is the paper's 1 - z*, and the inverse of velocity.
[name='cash or credit']     R = q*eta/psi*(1 - m^psi);
[name='credit cost']        b = q*eta/psi*(1 - m - (1 - m^(1+psi))/(1+psi));
[name='transaction cost']   tau = R*m + b;
[name='cash in advance']    p*y*m = 1;

// The household
[name='services']           cs = c + dur*c(-1)*exp(-lam);
[name='marginal utility']   uc*cs = 1 + beta*dur*exp(-lam(+1))*cs/cs(+1);
[name='spending']           uc = mu*(1+tau);
[name='work']               theta = mu*w*(T-n);
[name='saving']             1 = beta*exp(-lam(+1))*((1-delta)*uc(+1) + rk(+1)*mu(+1))/uc;
@#if policy == "interest"
// A pegged rate leaves surprise money growth open, so the condition is imposed after the fact.
// That choice changes neither real variables nor, at first order, expected inflation.
[name='bonds']              1 = beta*mu/mu(-1)*p(-1)/(p*g)*(1+R);
@#else
[name='bonds']              1 = beta*mu(+1)/mu*p/(p(+1)*g(+1))*(1+R(+1));
@#endif

// Quarterly log growth of the series with their trend, in percent
[name='output growth']      dy = 100*(log(y/y(-1)) + lam);
[name='consumption growth'] dc = 100*(log(c/c(-1)) + lam);
[name='investment growth']  dx = 100*(log(x/x(-1)) + lam);
[name='capital growth']     dk = 100*(log(k/k(-1)) + lam);
[name='hours growth']       dn = 100*log(n/n(-1));
[name='velocity growth']    dv = -100*log(m/m(-1));
[name='inflation']          infl = 100*(log(p/p(-1)*g) - lam);

// Changes in quarterly rates, in points. The "inflation" of Tables 3 and 6 is read as deinf(-1).
[name='rental rate change']        drk = 100*(rk - rk(-1));
[name='nominal rate change']       dR = 100*(R - R(-1));
[name='expected inflation']        einf = infl(+1);
[name='expected inflation change'] deinf = einf - einf(-1);
end;

initval;
lam = lambda;
q = qbar;
@#if policy == "interest"
R = R_rule;
g = beta*(1+R);
@#elseif policy == "money"
g = exp(lng_rule);
R = g/beta - 1;
@#else
g = exp(lng);
R = [0.02398, 0.02445, 0.02418, 0.02361];
@#endif
m = (1 - psi*R/(eta*q))^(1/psi);
b = q*eta/psi*(1 - m - (1 - m^(1+psi))/(1+psi));
tau = R*m + b;
k = [23406, 21428, 20899, 20407];
n = [376.9, 380.5, 366.2, 385.4];
f = (k(-1)*exp(-lam))^alpha*n^(1-alpha);
w = (1-alpha)*f/n;
rk = alpha*f/(k(-1)*exp(-lam));
y = f/(1+b);
x = k - (1-delta)*k(-1)*exp(-lam);
c = y - x;
cs = c + dur*c(-1)*exp(-lam);
uc = 1/cs + beta*dur*exp(-lam(+1))/cs(+1);
mu = uc/(1+tau);
p = 1/(y*m);
end;

shocks;
var el; stderr 0.0226;
var eq; stderr 0.0040;
var eg; stderr 0.0054;
corr el, eq = 0.1865;
corr el, eg = 0.1324;
corr eq, eg = 0.2584;
end;

stoch_simul(order=1, irf=20) y c x n k R dy dc dx dn dv infl;
