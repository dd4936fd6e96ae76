"""`periodyn simulate`"""

import argparse
from pathlib import Path

from periodyn.cli import options

_PERIODS_SHOWN = 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    options.add_order(parser)
    parser.add_argument("--shocks", type=Path, metavar="FILE", help="a table: shock names, then a row for each period")
    parser.add_argument(
        "--periods", type=options.whole_number(1), metavar="N", help="periods to simulate (200, or the table's rows)"
    )
    options.add_first_season(parser)
    options.add_seed(parser)
    options.add_output(parser)


def run(arguments: argparse.Namespace) -> None:
    from periodyn.api.model import execution_of
    from periodyn.cli.delivery import deliver
    from periodyn.commands.solving import solve_first
    from periodyn.errors import counted
    from periodyn.output.records import Outcome, by_name
    from periodyn.results.levels import path_plot, path_table
    from periodyn.results.paths import simulated_paths
    from periodyn.results.selection import select_variables

    execution = execution_of(options.load_model(arguments), arguments.order)
    seasons, variables = execution.program.seasons, select_variables(execution.program)
    (paths,), first = simulated_paths(
        solve_first(execution), arguments.periods, arguments.shocks, arguments.first_season, seed=arguments.seed
    )
    summary = f"Simulated {counted(len(paths), 'period')} at order {arguments.order}, from the steady state."
    outcome = Outcome(
        (summary + (f" The first {_PERIODS_SHOWN} follow." if len(paths) > _PERIODS_SHOWN else ""),),
        (path_table(seasons, first, variables, paths[:_PERIODS_SHOWN]),),
        (path_table(seasons, first, variables, paths),) if arguments.out else (),
        (path_plot(variables, paths),),
        {"order": arguments.order, "first_season": first + 1, "paths": by_name(variables.names, paths)},
    )
    deliver(arguments, outcome, execution.notes)
