"""`periodyn var`"""

import argparse
import re
import warnings
from pathlib import Path
from typing import Any

from periodyn.cli import options


def _names(text: str) -> list[str]:
    return [name for name in re.split(r"\s*,\s*", text.strip()) if name]


def _lags(text: str) -> int | str:
    return text if text.isalpha() else options.whole_number(1)(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    count = options.whole_number(1)
    parser.add_argument("file", type=Path, metavar="FILE", help="the data: CSV, Excel, .mat or .m")

    add = parser.add_argument_group("the data").add_argument
    names: dict[str, Any] = {"type": _names, "metavar": "A,B", "action": "extend"}
    add("--columns", **names, help="the variables in order, with the policy variable last (all)")
    add("--log", **names, default=[], help="variables to take as 100 times their logarithm")
    add("--start", metavar="DATE", help="first period, such as 1965Q1; the first rows serve as lags")
    add("--end", metavar="DATE", help="last period")
    add("--seasons", type=count, metavar="S", help="seasons a year (as the dates show); 1: ordinary VAR")
    add("--sheet", metavar="NAME", help="sheet of an Excel file")
    add("--date-order", choices=("day-first", "month-first"), help="if dates read both ways")
    add("--decimal", choices=(".", ","), metavar="MARK", help="point or comma, if numbers read both ways")
    add("--encoding", metavar="NAME", help="of a text file that is neither Unicode nor Windows Western")
    options.add_first_season(parser)

    add = parser.add_argument_group("the VAR").add_argument
    add("--lags", type=_lags, required=True, metavar="P", help="a number, or aic, bic or hq to choose it")
    add("--max-lags", type=count, metavar="P", help="longest lag that the criteria try")
    add("--trend", action="store_true", help="add a linear trend, common to all seasons")
    add("--huber", type=float, nargs="?", const=True, default=False, metavar="C", help="robust fit (1.345)")

    add = parser.add_argument_group("the responses").add_argument
    add("--shock", metavar="NAME", help="the variable that is shocked (the last)")
    add("--size", type=float, metavar="X", help="its move on impact (one standard deviation of the shock)")
    add("--periods", type=count, default=21, metavar="N", help="periods to follow, with the impact (21)")
    add("--draws", type=options.whole_number(0), default=2000, metavar="N", help="bootstrap samples (2000)")
    options.add_seed(parser)
    options.add_workers(parser)
    options.add_output(parser)


def run(arguments: argparse.Namespace) -> None:
    from periodyn.cli.delivery import deliver
    from periodyn.data.reader import read_dataset
    from periodyn.errors import PeriodynWarning
    from periodyn.results.var.estimate import estimate_var
    from periodyn.results.var.outcome import var_outcome
    from periodyn.results.var.responses import Experiment
    from periodyn.runtime.parallel import Executor

    def given(names: str) -> dict[str, Any]:
        return {name: getattr(arguments, name) for name in names.split()}

    executor = Executor(arguments.workers, arguments.cluster)
    with warnings.catch_warnings(record=True, action="always", category=PeriodynWarning) as caught:
        data = read_dataset(arguments.file, **given("columns start end sheet date_order decimal encoding"))
    var = estimate_var(data, **given("lags max_lags trend log seasons first_season huber"))
    experiment = Experiment(var, **given("shock size periods draws seed"), executor=executor)
    deliver(arguments, var_outcome(experiment), [str(warning.message) for warning in caught])
