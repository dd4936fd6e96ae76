// Collard, Fève and Langot, "Structural Inference and the Lucas Critique".
// Limited participation: households split their money between cash and deposits before they see the shocks,
// and firms borrow the share J of the wage bill. Money growth follows a rule in lagged output and inflation.
//
// Nominal variables are divided by the opening money stock. Capital and cash are chosen a period ahead and
// carry the date of the choice: the paper's K_t and m^c_t are k(-1) and mc(-1).
// The values below give the first model column of the paper's Table 7.

var
    k    $K$        (long_name='Capital')
    mc   $m^c$      (long_name='Cash share of money')
    p    $p$        (long_name='Price level')
    w    $w$        (long_name='Nominal wage')
    c1   $C_1$      (long_name='Cash goods')
    c2   $C_2$      (long_name='Credit goods')
    n    $N$        (long_name='Hours')
    y    $Y$        (long_name='Output')
    R    $R$        (long_name='Gross nominal interest rate')
    g    $g$        (long_name='Gross money growth')
    infl $\pi$      (long_name='Gross inflation')
    A    $A$        (long_name='Technology')
    J    $J$        (long_name='Borrowed share of the wage bill');

varexo
    eps_a $\varepsilon_a$ (long_name='Technology shock')
    eps_J $\varepsilon_J$ (long_name='Money demand shock')
    eps_g $\varepsilon_g$ (long_name='Money growth shock');

parameters
    beta       $\beta$    (long_name='Discount factor')
    alpha      $\alpha$   (long_name='Capital share')
    delta      $\delta$   (long_name='Depreciation rate')
    gbar       $\bar g$   (long_name='Mean money growth')
    Nbar       $\bar N$   (long_name='Target for hours')
    cash_share $s_1$      (long_name='Target for the share of cash goods')
    theta      $\theta$   (long_name='Weight of credit goods')
    gamma      $\gamma$   (long_name='Weight of leisure')
    rho_a      $\rho_a$   (long_name='Persistence of technology')
    sigma_a    $\sigma_a$ (long_name='Size of the technology shock')
    rho_J      $\rho_J$   (long_name='Persistence of money demand')
    sigma_J    $\sigma_J$ (long_name='Size of the money demand shock')
    rho_g      $\rho_g$   (long_name='Smoothing of money growth')
    pi_pi      $\pi_\pi$  (long_name='Response of money growth to inflation')
    pi_y       $\pi_y$    (long_name='Response of money growth to output')
    sigma_g    $\sigma_g$ (long_name='Size of the money growth shock');

// Table 5
beta       = 0.9926;
alpha      = 0.40;      // the table's 0.60 is labour's share
delta      = 0.0125;
gbar       = 1.013;
Nbar       = 0.31;
cash_share = 0.84;
rho_a      = 0.95;
sigma_a    = 0.0079;
rho_J      = 0.95;
sigma_J    = 0;         // the table prints 0.0079, but Table 7 comes out only with this shock off

// Table 6, 1959Q4-1981Q2. For 1981Q3-2000Q3: 0.0108, 0.3021, 0.3157 and 0.0615.
sigma_g = 0.0067;
rho_g   = 0.3310;
pi_pi   = -0.0353;
pi_y    = 0.0724;

model;
    [name='cash in advance']
    mc(-1) = p*c1;

    [name='loan market']
    g = J*w*n + mc(-1);

    [name='production']
    y = A*k(-1)^alpha*n^(1-alpha);

    [name='labour demand']
    (1-alpha)*y/n = (J*R + 1 - J)*w/p;

    [name='credit goods']
    theta/(p*c2) = gamma/w;

    [name='investment']
    p/w = beta*p(+1)/w(+1)*(1 - delta + alpha*y(+1)/k);

    [name='deposits']
    g/w = beta*R(+1)/w(+1);

    [name='cash']
    g*gamma/w = beta/(p(+1)*c1(+1));

    [name='resources']
    k = (1-delta)*k(-1) + y - c1 - c2;

    [name='inflation']
    infl = g(-1)*p/p(-1);

    [name='money growth rule']
    log(g/gbar) = rho_g*log(g(-1)/gbar)
                  + (1-rho_g)*(pi_y*log(y(-1)/steady_state(y)) + pi_pi*log(infl(-1)/gbar)) + eps_g;

    [name='technology']
    log(A) = rho_a*log(A(-1)) + eps_a;

    [name='money demand']
    log(J) = rho_J*log(J(-1)) + eps_J;
end;

// theta and gamma are set here, so that hours and the share of cash goods meet their targets.
steady_state_model;
    A = 1;
    J = 1;
    g = gbar;
    infl = gbar;
    R = gbar/beta;
    n = Nbar;
    k = n*(alpha/(1/beta - 1 + delta))^(1/(1-alpha));
    y = k^alpha*n^(1-alpha);
    c1 = cash_share*(y - delta*k);
    c2 = (1-cash_share)*(y - delta*k);
    real_wage = (1-alpha)*y/(n*R);
    p = g/(real_wage*n + c1);
    w = real_wage*p;
    mc = p*c1;
    theta = c2/(c1*R);
    gamma = theta*real_wage/c2;
end;

shocks;
    var eps_a; stderr sigma_a;
    var eps_J; stderr sigma_J;
    var eps_g; stderr sigma_g;
end;

steady;
check;
stoch_simul(order=1, irf=20, nomoments) y infl R g;

// Table 7, in its order. Its model columns call corr(y, g(+1)) "g(-1)", and so on.
statistics;
    100*std(hp(log(y)));
    100*std(hp(log(g)));
    100*std(hp(log(R)));
    corr(hp(log(y)), hp(log(g(+1))));
    corr(hp(log(y)), hp(log(g)));
    corr(hp(log(y)), hp(log(g(-1))));
    corr(hp(log(y)), hp(log(R(+1))));
    corr(hp(log(y)), hp(log(R)));
    corr(hp(log(y)), hp(log(R(-1))));
end;

// The second sample's rule, put into decisions that were solved under the first.
lucas_critique(set=(sigma_g, 0.0108, rho_g, 0.3021, pi_pi, 0.3157, pi_y, 0.0615), irf=20, irf_shocks=(eps_a))
    y infl R g;
