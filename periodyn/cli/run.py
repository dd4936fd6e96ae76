"""`periodyn run`"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from periodyn.cli import options
from periodyn.errors import PeriodynError

if TYPE_CHECKING:
    from periodyn.api.model import Model
    from periodyn.execution.execution import Execution
    from periodyn.output.records import Outcome


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    options.add_output(parser)
    options.add_seed(parser)
    options.add_workers(parser)


def run(arguments: argparse.Namespace) -> None:
    """If a command fails, the results of those before it are still shown and written."""
    from periodyn.api.model import execution_of
    from periodyn.cli.delivery import print_notes, show
    from periodyn.output.as_json import json_text, outcome_entry

    model = options.load_model(arguments)
    execution = execution_of(model, seed=arguments.seed)
    execution.workers, execution.cluster, execution.folder = (
        arguments.workers,
        arguments.cluster,
        arguments.out,
    )
    outcomes: list[Outcome] = []
    failure = None
    try:
        for outcome in execution.run():
            outcomes.append(outcome)
            show(arguments, outcome)
    except PeriodynError as error:
        failure = error
    if not outcomes and not failure:
        execution.note(
            "the file has no command that computes; add 'stoch_simul(order=1);' or use 'periodyn solve'"
        )
    notes = execution.notes
    if arguments.out and (outcomes or not failure):
        notes += _write(arguments, model, execution, outcomes, failure)
    print_notes(notes)
    if failure:
        raise failure
    if arguments.json:
        print(json_text({"commands": [outcome_entry(outcome) for outcome in outcomes], "notes": notes}))


def _write(
    arguments: argparse.Namespace,
    model: "Model",
    execution: "Execution",
    outcomes: list["Outcome"],
    failure: PeriodynError | None,
) -> list[str]:
    from periodyn.api.model import execution_of
    from periodyn.cli.delivery import write_out
    from periodyn.generated import script_source

    source = script_source(execution_of(model, execution.order))
    return write_out(arguments, outcomes, {f"{Path(arguments.file).stem}_model.py": source})
