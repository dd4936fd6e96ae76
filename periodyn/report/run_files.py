"""Every file that `periodyn run --out` writes."""

from collections.abc import Mapping, Sequence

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
    latex: bool,
) -> dict[str, str | bytes]:
    """By name. `script` is the generated module's name and source."""
    outcomes = [step.outcome for step in steps]
    wants_binder = any(outcome.command == "collect_latex_files" for outcome in outcomes)
    latex = latex or wants_binder or _has_tex_option(execution)
    pictures = pictures_of(outcomes, figure_format)
    files = [*outcome_files(outcomes, "none", latex), *((p.file, p.content) for p in pictures), script]
    if wants_binder:
        files.append((file_name(execution.program, BINDER), binder(dict(files))))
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
    return dict([("report.html", report_page(run)), *files])


def _has_tex_option(execution: Execution) -> bool:
    """On any command, or set with options_.TeX."""
    commands = [statement for statement in execution.program.statements if isinstance(statement, Command)]
    options = [*execution.state.options.values(), *(option for c in commands for option in c.options)]
    return any(option.name == "tex" and option.value for option in options)
