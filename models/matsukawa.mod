// Matsukawa: a real business cycle model with seasonal home production.
//
// "Seasonality, Household Production and Aggregate Fluctuations", in levels, with every parameter as printed.
// Numbers in brackets are the paper's equations. K is the closing stock of capital; it is divided between the
// market and the home after the next quarter's shocks are seen.
seasons winter spring summer fall;

var K      (long_name='Capital, end of quarter')
    km     (long_name='Market capital')
    kn     (long_name='Home capital')
    hm     (long_name='Market hours')
    hn     (long_name='Home hours')
    H      (long_name='Total hours')
    I      (long_name='Investment')
    cm     (long_name='Market consumption')
    cn     (long_name='Home consumption')
    y      (long_name='Market output')
    lam    (long_name='Marginal utility of market goods')
    zm     (long_name='Market productivity')
    zn     (long_name='Home productivity')
    im_lag (long_name='Market investment, last quarter')
    in_lag (long_name='Home investment, last quarter')
    hm_p   (long_name='Market hours, split rule')
    hn_p   (long_name='Home hours, split rule')
    y_p    (long_name='Market output, split rule')
    cm_p   (long_name='Market consumption, split rule')
    cn_p   (long_name='Home consumption, split rule');

varexo em (long_name='a market productivity shock')
       en (long_name='a home productivity shock');

parameters beta    (long_name='Discount factor, quarterly')
           theta   (long_name='Capital share in the market')
           eta     (long_name='Capital share at home')
           e       (long_name='Substitution between market and home goods')
           dn      (long_name='Depreciation at home')
           rhom    (long_name='Persistence of market productivity')
           rhon    (long_name='Persistence of home productivity')
           corr_mn (long_name='Correlation of the two shocks');

parameters(seasonal) gam (long_name='Mean market productivity')
                     xi  (long_name='Mean home productivity')
                     dm  (long_name='Depreciation in the market')
                     b   (long_name='Weight on consumption')
                     a   (long_name='Weight on market goods');

beta    = 0.9691;
theta   = 0.36;
eta     = 0.4422;
e       = 0.8;
dn      = 0.0192;
rhom    = 0.95;
rhon    = 0.95;
corr_mn = 0.1;      // the paper also uses 0.5 and 0.9
gam = [0.0341, 0.0352, 0.0350, 0.0368];
dm  = [0.0156, 0.0230, 0.0207, 0.0349];
b   = [0.5483, 0.5108, 0.5256, 0.4516];
a   = [0.4375, 0.4539, 0.4489, 0.4833];
xi  = gam;

model;
// [3], [7], [8] and [5]
[name='uses of capital']   km + kn = K(-1);
[name='uses of time']      H = hm + hn;
[name='market production'] y = gam*exp(zm)*km^theta*hm^(1-theta);
[name='home production']   cn = xi*exp(zn)*kn^eta*hn^(1-eta);
[name='resources']         cm + I = y;
[name='capital']           K = (1-dm)*km + (1-dn)*kn + I;

// [28] with its exponent corrected, [11], [14] and [12m]
[name='marginal utility'] lam*cm = b*a*cm^e/(a*cm^e + (1-a)*cn^e);
[name='market work']      lam*(1-theta)*y/hm = (1-b)/(1-H);
[name='home work']        (b - lam*cm)*(1-eta)/hn = (1-b)/(1-H);
[name='equal returns']    theta*y/km - dm = (b - lam*cm)*eta/(lam*kn) - dn;
[name='saving']           1 = beta*lam(+1)/lam*(theta*y(+1)/km(+1) + 1 - dm(+1));

// [10]
[name='market productivity'] zm = rhom*zm(-1) + em;
[name='home productivity']   zn = rhon*zn(-1) + en;

// [4]: each sector's investment is known only once capital has been divided
[name='market investment'] im_lag = km - (1-dm(-1))*km(-1);
[name='home investment']   in_lag = kn - (1-dn)*kn(-1);

// A reading, for reporting only and with no feedback: total hours divided by [18] without its term in dn - dm.
// Tables 6a to 6c follow this rule. The paper does not state it, and it is not optimal.
[name='split rule']               hn_p/hm_p = (1-eta)/eta*theta/(1-theta)*kn/km;
[name='split hours']              hm_p + hn_p = H;
[name='split market production']  y_p = gam*exp(zm)*km^theta*hm_p^(1-theta);
[name='split home production']    cn_p = xi*exp(zn)*kn^eta*hn_p^(1-eta);
[name='split market consumption'] cm_p = y_p - I;
end;

initval;
km = 0.023;
kn = 0.0298;
K = km + kn;
hm = 0.23;
hn = [0.225, 0.196, 0.206, 0.154];
H = hm + hn;
y = gam*km^theta*hm^(1-theta);
cn = xi*kn^eta*hn^(1-eta);
im_lag = dm(-1)*km;
in_lag = dn*kn;
I = dm*km + dn*kn;
cm = y - I;
lam = b*a*cm^(e-1)/(a*cm^e + (1-a)*cn^e);
hm_p = hm; hn_p = hn; y_p = y; cm_p = cm; cn_p = cn;
end;

shocks;
var em; stderr 0.0015;
var en; stderr 0.0015;
corr em, en = corr_mn;
end;

stoch_simul(order=1, irf=20) y cm cn I hm hn K km kn;
