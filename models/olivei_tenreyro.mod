// Olivei and Tenreyro: the timing of monetary policy shocks, with wages reset mostly late in the year.
//
// "The Timing of Monetary Policy Shocks" (working paper), section 4 and appendix. Variables are percent
// deviations, rates are quarterly, and season 1 is the first calendar quarter. Numbers in brackets are the
// paper's equations. Private decisions are made a quarter ahead, so only R moves in the quarter of a shock.
seasons 4;

var y    (long_name='Output')
    pi   (long_name='Inflation')
    R    (long_name='Nominal interest rate')
    c    (long_name='Consumption')
    i    (long_name='Investment')
    L    (long_name='Hours')
    k    (long_name='Capital services')
    kbar (long_name='Capital, end of quarter')
    u    (long_name='Utilisation')
    w    (long_name='Real wage')
    wopt (long_name='Newly set real wage')
    s    (long_name='Marginal cost')
    psi  (long_name='Marginal utility of wealth')
    pk   (long_name='Value of capital');

varexo eR (long_name='a monetary policy shock');

parameters beta  (long_name='Discount factor')
           alpha (long_name='Capital share')
           delta (long_name='Depreciation rate')
           lamw  (long_name='Wage markup')
           xip   (long_name='Chance of keeping a price')
           kappa (long_name='Investment adjustment cost')
           b     (long_name='Habit')
           siga  (long_name='Curvature of utilisation costs')
           api   (long_name='Policy response to inflation')
           ay    (long_name='Policy response to output')
           rho   (long_name='Interest rate smoothing')
           lamf  (long_name='Goods markup')
           rk    (long_name='Rental rate of capital')
           si    (long_name='Investment / output')
           sg    (long_name='Government spending / output')
           sc    (long_name='Consumption / output')
           sigc  (long_name='Curvature of utility with habit')
           gamp  (long_name='Slope of the Phillips curve');

parameters(seasonal) aw    (long_name='Chance of keeping a wage')
                     Gam   (long_name='Discounted length of a wage spell, within a year')
                     Theta (long_name='Weight of this quarter in a new wage');

// Table 2, where b is called eta
beta  = 0.993;
alpha = 0.36;
delta = 0.025;
lamw  = 1.2;
xip   = 0.1;
kappa = 2;
b     = 0.63;
siga  = 0.01;
api   = 1.5;
ay    = 0.1;
rho   = 0.825;
aw = [0.7, 0.9, 0.5, 0.4];      // for wages that start a quarter after they are agreed: [0.4, 0.7, 0.9, 0.5]

// Not in the paper
lamf = 1.2;                     // as in Christiano, Eichenbaum and Evans
sg = 0.2;                       // assumed
rk = 1/beta - 1 + delta;
si = delta*alpha/(lamf*rk);
sc = 1 - si - sg;

sigc = 1/((1-b)*(1-beta*b));
gamp = (1-beta*xip)*(1-xip)/((1+beta)*xip);
Gam = 1 + beta*aw(+1)*(1 + beta*aw(+2)*(1 + beta*aw(+3)));
Theta = (1 - beta^4*prod(aw))/Gam;

model(linear);
// [16], where the paper's Phi must be next quarter's Gam, and [17]
[name='new wage']
wopt + pi = Theta*(pi + (lamw*w + (lamw-1)*(L - psi))/(2*lamw-1))
          + beta*aw(+1)*Gam(+1)/Gam*EXPECTATION(-1)(wopt(+1) + pi(+1));
[name='average wage']
w = (1-aw)*wopt + aw*(w(-1) + pi(-1) - pi);

// [18] as expected last quarter, which is all that [19] uses
[name='marginal cost']
s = w + EXPECTATION(-1)(R) + alpha*(L - k);
[name='inflation']
pi = pi(-1)/(1+beta) + EXPECTATION(-1)(beta/(1+beta)*pi(+1) + gamp*s);

// [20], and [21] with constant government spending
[name='value of capital']
pk = EXPECTATION(-1)(psi(+1) - psi + (1-beta*(1-delta))*(w(+1) + R(+1) + L(+1) - k(+1)) + beta*(1-delta)*pk(+1));
[name='resources']
sc*c + si*(i + rk/delta*u) = y;
[name='production']
y = alpha*k + (1-alpha)*L;

// [23]; [22] and [24] with chi = 0 and the sign of the first term corrected; [25]
[name='deposits']
psi = EXPECTATION(-1)(psi(+1) + R(+1) - pi(+1));
[name='consumption']
psi = -sigc*(c - b*c(-1)) + beta*b*sigc*(EXPECTATION(-1)(c(+1)) - b*c);
[name='investment']
pk = kappa*(i - i(-1) - beta*(EXPECTATION(-1)(i(+1)) - i));

// [26] with new capital in use from the next quarter, as in [11]; [27] with an expectation added
[name='capital']
kbar = (1-delta)*kbar(-1) + delta*i;
[name='capital services']
k = kbar(-1) + u;
[name='utilisation']
siga*u = w + EXPECTATION(-1)(R) + L - k;

// [9]
[name='policy']
R = rho*R(-1) + (1-rho)*(api*EXPECTATION(-1)(pi(+1)) + ay*y) + eR;
end;

// 25 basis points at an annual rate; the paper's cut is eR = -0.0625
shocks;
var eR; stderr 0.0625;
end;

stoch_simul(order=1, irf=20) y pi R c i w;
