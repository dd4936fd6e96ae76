"""`periodyn foresight`"""

import argparse
from pathlib import Path

from periodyn.cli import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument(
        "--shocks", type=Path, metavar="FILE", help="a table of shocks from period 1, in place of the file's"
    )
    parser.add_argument(
        "--periods", type=options.whole_number(1), metavar="N", help="length of the path, in place of the file's"
    )
    options.add_first_season(parser)
    options.add_output(parser)


def run(arguments: argparse.Namespace) -> None:
    from periodyn.api.model import execution_of
    from periodyn.cli.delivery import deliver
    from periodyn.features.foresight.outcome import foresight_outcome
    from periodyn.features.foresight.request import Request, solve_request
    from periodyn.results.selection import select_variables

    execution = execution_of(options.load_model(arguments))
    result = solve_request(execution, Request(arguments.periods, arguments.first_season, arguments.shocks))
    deliver(arguments, foresight_outcome(result, select_variables(execution.program)), execution.notes)
