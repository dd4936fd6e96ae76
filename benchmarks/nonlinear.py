"""Processor time and memory of orders 2 and 3 and of perfect foresight: python benchmarks/nonlinear.py"""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial

from economy import economy

import periodyn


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
    for order, equations, seasons in [(2, 41, 4), (2, 41, 52), (2, 201, 1), (3, 25, 4), (3, 25, 52), (3, 61, 1)]:
        model = periodyn.loads(economy(equations, seasons))
        report(f"order {order}", model, partial(model.solve, order))
    for equations, seasons, periods in [(101, 1, 400), (101, 4, 400), (101, 4, 4000)]:
        model = periodyn.loads(economy(equations, seasons))
        transition = partial(periodyn.foresight, model, periods, shocks={"e1": 0.1}, initial={"k2": 20})
        report(f"foresight, {periods} periods", model, transition)


if __name__ == "__main__":
    main()
