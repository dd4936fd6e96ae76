"""Processor time and memory of orders 2 and 3 and of perfect foresight: python benchmarks/nonlinear.py"""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import periodyn

GROWTH = """
seasons @{S};
var lam;
parameters beta alpha delta phi;
parameters(seasonal) A;
beta = 0.99; alpha = 0.36; delta = 0.025; phi = 2;
A = [1
@#for s in 2:S
  , 1 + 0.03*sin(@{s})
@#endfor
];
@#for j in 1:N
var c@{j} k@{j} y@{j} z@{j}; varexo e@{j};
@#endfor
model;
@#for j in 1:N
  c@{j}^-2 = lam;
  y@{j} = A*exp(z@{j})*k@{j}(-1)^alpha;
  z@{j} = 0.9*z@{j}(-1) + e@{j};
  lam*(1 + phi*(k@{j}/k@{j}(-1) - 1))
    = beta*lam(+1)*(alpha*y@{j}(+1)/k@{j} + 1 - delta + phi/2*((k@{j}(+1)/k@{j})^2 - 1));
@#endfor
  0 = 0
@#for j in 1:N
  + y@{j} - c@{j} - k@{j} + (1 - delta)*k@{j}(-1) - phi/2*k@{j}(-1)*(k@{j}/k@{j}(-1) - 1)^2
@#endfor
  ;
end;
initval; lam = 0.13;
@#for j in 1:N
  c@{j} = 2.75; k@{j} = 38; y@{j} = 3.7;
@#endfor
end;
shocks;
@#for j in 1:N
  var e@{j}; stderr 0.01;
@#endfor
end;
"""


def growth(countries: int, seasons: int) -> periodyn.Model:
    return periodyn.loads(GROWTH, defines={"N": countries, "S": seasons})


def report(label: str, model: periodyn.Model, work: Callable[[], object]) -> None:
    """The first call compiles, and the traced one is slowed by the tracing, so a third is timed."""
    work()
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    start = time.process_time()
    work()
    seconds = time.process_time() - start
    print(f"{label:24}{len(model.variables):10}{len(model.seasons):9}{seconds:9.3f}{peak / 1e6:14.1f}")


def main() -> None:
    print(f"{'':24}{'equations':>10}{'seasons':>9}{'seconds':>9}{'arrays in MB':>14}")
    for order, countries, seasons in [(2, 10, 4), (2, 10, 52), (2, 50, 1), (3, 6, 4), (3, 6, 52), (3, 15, 1)]:
        model = growth(countries, seasons)
        report(f"order {order}", model, partial(model.solve, order))
    for countries, seasons, periods in [(25, 1, 400), (25, 4, 400), (25, 4, 4000)]:
        model = growth(countries, seasons)
        transition = partial(periodyn.foresight, model, periods, shocks={"e1": 0.1}, initial={"k2": 20})
        report(f"foresight, {periods} periods", model, transition)


if __name__ == "__main__":
    main()
