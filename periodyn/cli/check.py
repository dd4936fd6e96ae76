"""`periodyn check`"""

import argparse

from periodyn.cli import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    options.add_output(parser)


def run(arguments: argparse.Namespace) -> None:
    from periodyn.api.model import execution_of
    from periodyn.cli.delivery import deliver
    from periodyn.commands.check import diagnose
    from periodyn.execution.blocks import checked_covariance
    from periodyn.execution.options import remember

    execution = execution_of(options.load_model(arguments))
    if command := execution.advance("perturbation"):
        remember(command, execution.state)
    checked_covariance(execution.state)
    deliver(arguments, diagnose(execution), execution.notes)
