"""`periodyn compile`"""

import argparse

from periodyn.cli import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    options.add_order(parser)
    options.add_target(parser, ".py")


def run(arguments: argparse.Namespace) -> None:
    from periodyn.api.model import execution_of
    from periodyn.cli.delivery import deliver_text
    from periodyn.generated import script_source

    execution = execution_of(options.load_model(arguments), arguments.order)
    deliver_text(arguments, script_source(execution), "module", execution.notes)
