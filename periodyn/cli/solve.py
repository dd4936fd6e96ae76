"""`periodyn solve`"""

import argparse

from periodyn.cli import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    options.add_order(parser)
    options.add_output(parser)


def run(arguments: argparse.Namespace) -> None:
    from periodyn.api.model import execution_of
    from periodyn.cli.delivery import deliver
    from periodyn.commands.solving import solve_first
    from periodyn.output.records import joined
    from periodyn.results.overview import overview
    from periodyn.results.selection import select_variables

    execution = execution_of(options.load_model(arguments), arguments.order)
    solution = solve_first(execution)
    outcome = joined(*execution.calibration_reports(), overview(solution, select_variables(execution.program)))
    deliver(arguments, outcome, execution.notes)
