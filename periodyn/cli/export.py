"""`periodyn export`"""

import argparse

from periodyn.cli import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    options.add_target(parser, ".mod")


def run(arguments: argparse.Namespace) -> None:
    from periodyn.api.model import execution_of
    from periodyn.cli.delivery import deliver_text
    from periodyn.generated import plain_dynare_text

    execution = execution_of(options.load_model(arguments))
    deliver_text(arguments, plain_dynare_text(execution), "model", execution.notes)
