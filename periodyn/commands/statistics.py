"""The `statistics` block and `seasonal_patterns`: the model's statistics, beside those of data if any."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from periodyn.commands.solving import solve_for
from periodyn.dsl.expressions import Name
from periodyn.dsl.statements import Command, Row
from periodyn.errors import ModelError
from periodyn.execution.execution import Execution
from periodyn.execution.options import Options
from periodyn.features.estimation.observations import season_option, selected_data
from periodyn.features.statistics import subjects
from periodyn.features.statistics.subjects import Subject
from periodyn.features.statistics.tables import Measurements, measure_patterns, measure_statistics, patterns_plot
from periodyn.features.statistics.texts import Written, names_of
from periodyn.model_file import HIGHEST_ORDER
from periodyn.output.records import Outcome, Table
from periodyn.runtime.solve.perturbation import Perturbation
from periodyn.runtime.statistics.long_run import LongRun
from periodyn.runtime.statistics.solutions import Replications

DATA_OPTIONS = frozenset("datafile first_obs nobs xls_sheet xls_range first_season hac hac_lags".split())
_SIMULATION_OPTIONS = ("replications", "burn_in", "seed")
_OPTIONS = {"order", "periods", *_SIMULATION_OPTIONS, *DATA_OPTIONS}


def statistics(command: Command, execution: Execution) -> Outcome:
    options = Options.of(command, execution.state, {*_OPTIONS, "by_season", "seasonal_means"}, lasting=False)
    written = [written_in(row) for row in execution.state.rows[-1].rows]
    if not written:
        raise ModelError("the statistics block is empty", hint="list statistics such as std(hp(log(y)));")
    with_means = "seasonal_means" not in options or options.flag("seasonal_means")
    found = {
        name: measure_statistics(subject, written, options.flag("by_season"), with_means)
        for name, subject in _subjects(execution, options, written).items()
    }
    execution.note(*(f"in the {name}, {note}" for name, own in found.items() for note in own.notes))
    return _outcome("statistics", "Statistics", found)


def seasonal_patterns(command: Command, execution: Execution) -> Outcome:
    options = Options.of(command, execution.state, {*_OPTIONS, "nograph"}, lasting=False)
    if not command.names:
        raise ModelError("seasonal_patterns needs variables", hint="name positive ones: seasonal_patterns y c;")
    written = [Written(name.name, Name(name.name, 0, name.location), name.location) for name in command.names]
    found = {
        name: measure_patterns(subject, written) for name, subject in _subjects(execution, options, written).items()
    }
    outcome = _outcome("seasonal_patterns", "Seasonal patterns of growth, in percent", found)
    return outcome if options.flag("nograph") else replace(outcome, plots=(patterns_plot(found),))


def written_in(row: Row, most_fields: int = 1) -> Written:
    if row.keyword or row.fields[0] is None or len(row.fields) > most_fields:
        raise ModelError("expected one statistic in each row", row.location, "write, for example, corr(y, c);")
    return Written(_first_field(row.text), row.fields[0], row.location)


def _first_field(text: str) -> str:
    depths = np.cumsum([(letter in "([") - (letter in ")]") for letter in text])
    commas = [at for at, letter in enumerate(text) if letter == "," and not depths[at]]
    return text[: min(commas, default=len(text))].strip()


def order_option(options: Options) -> int:
    order = options.integer("order", 1, least=1)
    if order > HIGHEST_ORDER:
        raise options.error("order", f"is {order}, but periodyn solves up to order {HIGHEST_ORDER}")
    return order


def solve_to_report(execution: Execution, order: int) -> Perturbation:
    """Solve without changing the initial values that later commands see."""
    levels = execution.state.levels
    solution = solve_for(None, execution, order)
    execution.state.levels = levels
    return solution


def long_run_option(options: Options) -> LongRun:
    lags = options.integer("hac_lags", 0) if "hac_lags" in options else None
    return subjects.long_run_of([*options.words("hac"), "newey-west"][0], lags)


def _subjects(execution: Execution, options: Options, written: Sequence[Written]) -> dict[str, Subject]:
    program, names = execution.program, names_of([own.expression for own in written])
    solution = solve_to_report(execution, order_option(options))
    found = {"model": subjects.of_solution(program, solution, names, _design(execution, options))}
    if "datafile" in options:
        data = selected_data(execution, options, None, subjects.model_columns(program, names))
        source = subjects.data_source(data, program.seasons, season_option(options), None, long_run_option(options))
        translator = replace(found["model"].translator, steady_state=None)
        found["data"] = Subject(source, translator)
    elif unused := [name for name in sorted(DATA_OPTIONS - {"first_season"}) if name in options]:
        raise options.error(unused[0], "needs a datafile")
    return found


def _design(execution: Execution, options: Options) -> Replications | None:
    if "periods" in options:
        return subjects.design_of(
            execution.program.seasons,
            options.integer("periods", 0, least=2),
            options.integer("replications", subjects.REPLICATIONS, least=1),
            season_option(options),
            options.integer("burn_in", Replications.burn_in),
            options.integer("seed", execution.seed),
        )
    if unused := [name for name in _SIMULATION_OPTIONS if name in options]:
        raise options.error(unused[0], "belongs to simulated statistics", "add the length of a sample: periods=100")
    return None


def _outcome(name: str, title: str, found: Mapping[str, Measurements]) -> Outcome:
    parts = [own.table(name, title, column) for column, own in found.items()]
    columns = [column for part in parts for column in part.columns]
    table = replace(parts[0], columns=columns, values=np.hstack([part.values for part in parts]))
    summary = tuple(f"{source.capitalize()}: {own.measured.method}." for source, own in found.items())
    axes = found["model"].axes
    if len(axes) == 1:
        return Outcome(summary, (table,), (table,))
    (level, rows), (_, across) = axes.items()
    wide = (
        Table.of(name, f"{title}: {column}", {level: rows}, across, values)
        for column, values in zip(columns, table.values.T, strict=True)
    )
    return Outcome(summary, tuple(wide), (table,))
