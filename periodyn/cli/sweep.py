"""`periodyn sweep`"""

import argparse
from dataclasses import replace
from decimal import Decimal
from typing import TypeVar

from periodyn.cli import options
from periodyn.errors import UsageError

Entry = TypeVar("Entry")

_LONGEST_RANGE = 10**6


def _axis(text: str) -> tuple[str, list[float]]:
    """A list, or from:step:to as in MATLAB. Decimal steps give 0.3, and not 0.30000000000000004."""
    name, _, values = text.partition("=")
    try:
        if ":" not in values:
            return name.strip(), [float(word) for word in values.strip("[] ").split(",")]
        first, step, last = map(Decimal, values.split(":"))
        steps = (last - first) / step
        if 1 <= steps <= _LONGEST_RANGE:
            return name.strip(), [float(first + k * step) for k in range(int(steps) + 1)]
    except (ValueError, ArithmeticError):
        pass
    raise argparse.ArgumentTypeError(f"write rho=0,0.5,0.9 or rho=0:0.1:0.9 (from:step:to), not '{text}'")


def _range(text: str) -> tuple[str, tuple[float, float]]:
    name, _, ends = text.partition("=")
    try:
        low, high = map(float, ends.split(":"))
    except ValueError:
        raise argparse.ArgumentTypeError(f"write rho=0:0.9 (low:high), not '{text}'") from None
    return name.strip(), (low, high)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    for flag, reader, form, meaning in (
        ("--grid", _axis, "NAME=VALUES", "a parameter's values: rho=0,0.5,0.9 or rho=0:0.1:0.9 (from:step:to)"),
        ("--random", _range, "NAME=LOW:HIGH", "a parameter to draw uniformly"),
        ("--record", str, "TEXT", "a statistic such as 'std(log(y))', a variable or a parameter"),
    ):
        parser.add_argument(flag, type=reader, metavar=form, help=meaning, action="append", default=[])
    parser.add_argument("--draws", type=options.whole_number(1), metavar="N", help="number of random points")
    parser.add_argument(
        "--one-at-a-time", action="store_true", help="a sensitivity table: the baseline, then each --grid alone"
    )
    options.add_order(parser)
    options.add_seed(parser)
    options.add_workers(parser)
    options.add_output(parser)


def run(arguments: argparse.Namespace) -> None:
    from periodyn.cli.delivery import deliver
    from periodyn.features.sweeps import figures, points, tables
    from periodyn.features.sweeps.outputs import measures_of
    from periodyn.features.sweeps.solving import notes_of, solve_points
    from periodyn.output.records import Outcome, by_name
    from periodyn.runtime.parallel import Executor

    grid, random = _by_name(arguments.grid), _by_name(arguments.random)
    if arguments.one_at_a_time and (random or arguments.draws or not grid):
        raise UsageError("--one-at-a-time takes --grid, and no random draws")
    if not grid and not random:
        raise UsageError("there is nothing to sweep", hint="add --grid rho=0:0.1:0.9, or --random and --draws")
    model, executor = options.load_model(arguments), Executor(arguments.workers, arguments.cluster)
    measures = measures_of(model, arguments.record)
    if arguments.one_at_a_time:
        cases = points.one_at_a_time(model, grid)
        rows = solve_points(model, [point for *_, point in cases], measures, arguments.order, executor)
        table, plots = (tables.sensitivity_table(cases, rows), [figures.sensitivity_plot(cases, rows)] * bool(measures))
    else:
        chosen = points.crossed(model, grid, random, arguments.draws, arguments.seed)
        rows = solve_points(model, chosen, measures, arguments.order, executor)
        table = tables.sweep_table(chosen, rows)
        plots = [figures.map_plot(chosen, rows)] + [figures.outputs_plot(chosen, rows)] * bool(measures)
    without_reasons = replace(table, columns=table.columns[:-1], values=table.values[:, :-1])
    data = {"counts": tables.status_counts(rows), "points": by_name([*map(str, table.columns)], table.values)}
    deliver(arguments, Outcome(tables.summary(rows), (without_reasons,), (table,), (*plots,), data), notes_of(rows))


def _by_name(entries: list[tuple[str, Entry]]) -> dict[str, Entry]:
    names = [name for name, _ in entries]
    if len(set(names)) < len(names):
        raise UsageError(f"'{max(names, key=names.count)}' is swept twice")
    return dict(entries)
