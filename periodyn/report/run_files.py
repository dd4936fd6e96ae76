"""What `periodyn run --out` writes besides its commands' tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from periodyn.dsl.statements import Command
from periodyn.errors import PeriodynError
from periodyn.execution.execution import Execution
from periodyn.output.folder import outcome_files
from periodyn.report.calibration import Step, calibration_of
from periodyn.report.figures import pictures_of
from periodyn.report.html.page import Run, report_page
from periodyn.report.latex_documents import BINDER, binder, file_name


def run_files(
    execution: Execution,
    steps: Sequence[Step],
    failure: PeriodynError | None,
    script: tuple[str, str],
    settings: Mapping[str, str],
    figure_format: str,
) -> dict[str, str | bytes]:
    """The figures, the generated module (`script` is its name and source), the binder and the report."""
    outcomes = [step.outcome for step in steps]
    pictures = pictures_of(outcomes, figure_format)
    files: dict[str, str | bytes] = {picture.file: picture.content for picture in pictures}
    if any(outcome.command == "collect_latex_files" for outcome in outcomes):
        parts = outcome_files([replace(outcome, tables=()) for outcome in outcomes], "none", latex=True)
        files[file_name(execution.program, BINDER)] = binder(dict(parts) | files)
    calibrations = [*(step.calibration for step in steps), calibration_of(execution.state)]
    run = Run(
        file=execution.file,
        model=execution.compiled(),
        settings=settings,
        outcomes=outcomes,
        calibrations=calibrations,
        pictures=pictures,
        notes=execution.notes,
        failure=failure,
        script=script[0],
    )
    return {**files, script[0]: script[1], "report.html": report_page(run)}


def asks_for_latex(execution: Execution) -> bool:
    """With the option tex on any command, with options_.TeX, or by collecting the LaTeX files."""
    commands = [statement for statement in execution.program.statements if isinstance(statement, Command)]
    options = [*execution.state.options.values(), *(option for c in commands for option in c.options)]
    has_option = any(option.name == "tex" and option.value for option in options)
    return has_option or any(command.name == "collect_latex_files" for command in commands)
