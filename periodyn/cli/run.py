"""`periodyn run`"""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from periodyn.cli import options
from periodyn.errors import PeriodynError

if TYPE_CHECKING:
    from periodyn.api.model import Model
    from periodyn.execution.execution import Execution
    from periodyn.report.calibration import Step


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    options.add_output(parser)
    options.add_seed(parser)
    options.add_workers(parser)


def run(arguments: argparse.Namespace) -> None:
    """If a command fails, the results of those before it are still shown and written."""
    from periodyn.api.model import execution_of
    from periodyn.cli.delivery import mention_unsaved, print_notes, show
    from periodyn.output.as_json import json_text, outcome_entry
    from periodyn.report.calibration import Step, calibration_of

    model = options.load_model(arguments)
    execution = execution_of(model, seed=arguments.seed)
    execution.workers, execution.cluster, execution.folder = (arguments.workers, arguments.cluster, arguments.out)
    steps: list[Step] = []
    failure = None
    try:
        for outcome in execution.run():
            steps.append(Step(outcome, calibration_of(execution.state) if arguments.out else {}))
            show(arguments, outcome)
    except PeriodynError as error:
        failure = error
    if not steps and not failure:
        execution.note("the file has no command that computes; add 'stoch_simul(order=1);' or use 'periodyn solve'")
    notes = execution.notes
    if arguments.out and (steps or not failure):
        notes += _write(arguments, model, execution, steps, failure)
    elif arguments.out and (arguments.out / "report.html").is_file():
        notes.append(f"nothing was written: the report in {arguments.out} is that of an earlier run")
    elif not failure:
        mention_unsaved(arguments, [step.outcome for step in steps])
    print_notes(notes)
    if failure:
        raise failure
    if arguments.json:
        print(json_text({"commands": [outcome_entry(step.outcome) for step in steps], "notes": notes}))


def _write(
    arguments: argparse.Namespace,
    model: "Model",
    execution: "Execution",
    steps: list["Step"],
    failure: PeriodynError | None,
) -> list[str]:
    from periodyn.api.model import execution_of
    from periodyn.cli.delivery import write_out
    from periodyn.generated import script_source
    from periodyn.report.run_files import asks_for_latex, run_files

    script = (f"{Path(arguments.file).stem}_model.py", script_source(execution_of(model, execution.order)))
    files = run_files(execution, steps, failure, script, _settings(arguments), arguments.figures)
    arguments.latex |= asks_for_latex(execution)
    return write_out(arguments, [replace(step.outcome, plots=()) for step in steps], files)


def _settings(arguments: argparse.Namespace) -> dict[str, str]:
    """What the results depend on besides the file."""
    chosen = {"Macro variables (-D)": arguments.defines, "Replaced values (--set)": arguments.settings}
    texts = {title: "; ".join(f"{name} = {value}" for name, value in pairs) for title, pairs in chosen.items()}
    return {"Seed": str(arguments.seed), **{title: text for title, text in texts.items() if text}}
