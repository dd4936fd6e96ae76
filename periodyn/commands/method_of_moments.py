"""`method_of_moments`, with its targets in `matched_moments`."""

from dataclasses import replace

from periodyn.dsl.statements import Command
from periodyn.execution.execution import Execution
from periodyn.execution.options import Options, as_asked
from periodyn.features.estimation.state import adopt
from periodyn.features.statistics.breaks import TRIM, BreakOptions, breaks_in_statistics
from periodyn.features.statistics.matching import tables
from periodyn.features.statistics.matching.bands import DRAWS, response_bands
from periodyn.features.statistics.matching.fitting import fit_moments
from periodyn.features.statistics.matching.records import Fit, Settings, Targets
from periodyn.features.statistics.matching.stability import stability_table
from periodyn.features.statistics.matching.stated import as_the_file_says, command_options
from periodyn.output.records import Outcome, joined
from periodyn.results.selection import select_shocks, select_variables


def method_of_moments(command: Command, execution: Execution) -> Outcome:
    options = command_options(command, execution)
    targets, settings = as_the_file_says(command, execution)
    for name in ("break_test", "break_after"):
        if name in options and targets.data is None:
            raise options.error(name, "needs a datafile")
    fit = fit_moments(execution, targets, settings)
    execution.note(*tables.cautions(fit))
    shown = (tables.estimates_table(fit), tables.moments_table(fit))
    whole = (*shown, tables.starts_table(fit), *filter(None, [tables.j_table(fit)]))
    data = {"distance": fit.estimate.best.distance}
    outcome = joined(
        Outcome(tables.summary(fit), shown, whole, (tables.moments_plot(fit),), data),
        _break_outcome(options, fit, settings.seed),
        _stability_outcome(execution, options, targets, settings),
        _bands_outcome(execution, options, fit, settings.seed),
    )
    adopt(execution.state, (), fit.trial.quantities, fit.estimate.best.point)
    execution.settle(execution.steady_state())
    return as_asked(outcome, options)


def _break_outcome(options: Options, fit: Fit, seed: int) -> Outcome:
    if not (options.flag("break_test") and fit.source):
        return Outcome()
    breaks = breaks_in_statistics(
        fit.source, fit.trial.statistics, BreakOptions(options.number("break_trim", TRIM), seed=seed)
    )
    return Outcome((), (breaks.table(),), (breaks.table(), breaks.paths_table()), (breaks.plot(),))


def _stability_outcome(execution: Execution, options: Options, targets: Targets, settings: Settings) -> Outcome:
    if "break_after" not in options or targets.data is None:
        return Outcome()
    is_date = isinstance(options.value("break_after"), str)
    last = options.words("break_after")[0] if is_date else options.integer("break_after", 0)
    before = len(targets.data.between(None, last))
    if before == len(targets.data):
        raise options.error("break_after", "leaves no data after the break")
    windows = {"before": (None, last), "after": (targets.data.label(before), None)}
    fits = {side: fit_moments(execution, targets, replace(settings, window=window)) for side, window in windows.items()}
    shown = []
    for side, fit in fits.items():
        execution.note(*(f"{side} the break: {note}" for note in tables.cautions(fit)))
        shown.append(
            replace(tables.estimates_table(fit), name=f"estimates_{side}", title=f"Estimates {side} the break")
        )
    tests, notes = stability_table(list(fits.values()))
    execution.note(*notes)
    return Outcome(digest=(*shown, tests), tables=(*shown, tests))


def _bands_outcome(execution: Execution, options: Options, fit: Fit, seed: int) -> Outcome:
    if not (periods := options.integer("irf", 0)):
        return Outcome()
    program = execution.program
    variables = select_variables(program, [program.variables[position] for position in fit.trial.variables])
    bands = response_bands(fit, select_shocks(program), variables, periods, None, 0.95, DRAWS, seed)
    execution.note(*bands.notes)
    return Outcome(tables=(bands.table,), plots=tuple(bands.plots))
