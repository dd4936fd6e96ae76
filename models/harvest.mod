// A monthly market for a stored crop, with one harvest and stocks calibrated to last the year.
//
// An illustration, not an estimate. Stocks are run down from one harvest to the next. The price is lowest at
// harvest time, and then climbs to pay for storage. The harvest's size depends on the summer's weather.
seasons jan feb mar apr may jun jul aug sep oct nov dec;

var p (long_name='Price')
    c (long_name='Consumption')
    s (long_name='Stocks, end of month')
    h (long_name='Harvest')
    z (long_name='Condition of the crop')
    d (long_name='Demand');

varexo e_z (long_name='a weather shock')
       e_d (long_name='a demand shock');

parameters beta    (long_name='Discount factor, monthly')
           spoil   (long_name='Share of stocks lost in a month')
           epsilon (long_name='Price elasticity of demand')
           chi     (long_name='Convenience of holding stocks')
           cover   (long_name='Stocks before the harvest, in months of consumption')
           rho_d   (long_name='Persistence of demand');
parameters(seasonal) crop (long_name='Normal harvest, in months of consumption');

beta    = 0.96^(1/12);
spoil   = 0.01;
epsilon = 0.5;
chi     = 0.05;
cover   = 2;
rho_d   = 0.8;
crop = 0;
crop[sep] = 8;
crop[oct] = 4;

model;
[name='demand']  c = exp(d)*p^(-epsilon);
[name='stocks']  s = (1 - spoil)*s(-1) + h - c;
[name='storage'] p = beta*(1 - spoil)*p(+1) + chi/s;
[name='harvest'] h = crop*exp(z);
[name='tastes']  d = rho_d*d(-1) + e_d;

// The weather adds up from sowing to harvest, and is then forgotten
[name='crop', season='may:oct'] z = z(-1) + e_z;
[name='crop', season='nov:apr'] z = 0;
end;

calibration;
parameters chi;
[name='carry-over', season='aug'] s/mean(c) = cover;
end;

initval;
p = 1; c = 1; s = 6; h = crop;
end;

shocks;
var e_z; stderr [0, 0, 0, 0, 0.01, 0.02, 0.04, 0.03, 0.01, 0.005, 0, 0];
var e_d; stderr 0.01;
end;

stoch_simul(order=1, irf=24) p c s;
