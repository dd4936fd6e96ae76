"""A growth model of many countries, in any size: four equations and a shock each, and one resource constraint."""

import math

TEMPLATE = """
@#define countries = 1:{countries}
seasons {seasons};
var lambda;
parameters alpha beta delta gamma phi rho;
alpha = 0.36; beta = 0.99; delta = 0.025; gamma = 2; phi = 0.5; rho = 0.95;
@#for j in countries
var c@{{j}} i@{{j}} k@{{j}} a@{{j}};
varexo e@{{j}};
parameters(seasonal) A@{{j}};
@#endfor
{productivity}

model;
@#for j in countries
c@{{j}}^(-gamma) = lambda;
lambda*(1 + phi*(i@{{j}}/k@{{j}}(-1) - delta)) = beta*lambda(+1)*(
    alpha*A@{{j}}(+1)*exp(a@{{j}}(+1))*k@{{j}}^(alpha - 1) + 1 - delta
    + phi*(i@{{j}}(+1)/k@{{j}} - delta)*(1 - delta + (i@{{j}}(+1)/k@{{j}} + delta)/2));
k@{{j}} = (1 - delta)*k@{{j}}(-1) + i@{{j}};
a@{{j}} = rho*a@{{j}}(-1) + e@{{j}};
@#endfor
0 =
@#for j in countries
    + A@{{j}}*exp(a@{{j}})*k@{{j}}(-1)^alpha - c@{{j}} - i@{{j}} - phi/2*k@{{j}}(-1)*(i@{{j}}/k@{{j}}(-1) - delta)^2
@#endfor
;
end;

initval;
lambda = {guesses[lambda]};
@#for j in countries
c@{{j}} = {guesses[c]}; i@{{j}} = {guesses[i]}; k@{{j}} = {guesses[k]};
@#endfor
end;

shocks;
@#for j in countries
var e@{{j}}; stderr 0.01;
@#endfor
end;

stoch_simul(order={order}, irf=0);
"""
GUESSES = {"lambda": 0.14, "c": 2.7, "i": 0.9, "k": 36, "a": 0, "e": 0}


def economy(equations: int, seasons: int = 1, order: int = 1) -> str:
    countries = equations // 4
    years = [
        [round(1 + 0.03 * math.cos(2 * math.pi * season / seasons + country), 6) for season in range(seasons)]
        for country in range(countries)
    ]
    productivity = "\n".join(f"A{j} = {year if seasons > 1 else year[0]};" for j, year in enumerate(years, 1))
    return TEMPLATE.format(
        countries=countries, seasons=seasons, order=order, productivity=productivity, guesses=GUESSES
    )
