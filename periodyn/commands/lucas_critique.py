"""`lucas_critique(set=(name, value, ...))`: responses under a new rule, with and without new decisions."""

from dataclasses import replace
from itertools import takewhile

import numpy as np

from periodyn.commands.statistics import solve_to_report
from periodyn.dsl.statements import Command, Option
from periodyn.errors import ModelError
from periodyn.execution.execution import Execution
from periodyn.execution.options import Options
from periodyn.execution.parameters import Overrides, with_overrides
from periodyn.features.statistics.misuse import misuse
from periodyn.model_file import ModelFile
from periodyn.output.records import Outcome, Table
from periodyn.results.selection import select_shocks, select_variables

_OPTIONS = ("set", "shocks", "irf", "irf_shocks", "nograph")
_FORM = "write set=(phi, 2, rho, 0.5)"


def lucas_critique(command: Command, execution: Execution) -> Outcome:
    program, options = execution.program, Options.of(command, execution.state, _OPTIONS, lasting=False)
    overrides = with_overrides(program, execution.overrides, _changes(command, execution, options))
    changed = _replayed(execution.file, overrides, command)
    carriers = select_shocks(program, options.words("shocks")) if "shocks" in options else None
    experiment = misuse(solve_to_report(execution, 1), solve_to_report(changed, 1), carriers)
    shocks = select_shocks(program, options.words("irf_shocks") or None)
    variances = np.diagonal(experiment.proper.linear.covariance, axis1=1, axis2=2)[:, shocks.positions]
    shocks = shocks.part(np.flatnonzero(variances.any(axis=0)))
    variables = select_variables(program, [name.name for name in command.names] or None)
    table, plots = experiment.responses(shocks, variables, options.integer("irf", 40, least=1), None)
    half = len(table.rows) // 2
    rows = [at + side for at in range(half) if table.rows[at][-1] in (1, 2) for side in (0, half)]
    digest = Table(
        "irf", "The first two periods", table.levels, [table.rows[at] for at in rows], table.columns, table.values[rows]
    )
    return Outcome((experiment.describe(),), (digest,), (table,), () if options.flag("nograph") else tuple(plots))


def _replayed(file: ModelFile, overrides: Overrides, last: Command) -> Execution:
    """Brought up to a command, so that all that is assigned from the changed parameters follows them."""
    before = tuple(takewhile(lambda statement: statement is not last, file.program.statements))
    execution = Execution(replace(file, program=replace(file.program, statements=before)), overrides)
    if estimation := execution.advance("estimation"):
        hint = "put the estimates into the file, and leave the estimation out"
        raise ModelError(f"lucas_critique cannot follow {estimation.name}", hint=hint)
    return execution


def _changes(command: Command, execution: Execution, options: Options) -> dict[str, object]:
    given = options.value("set")
    if not isinstance(given, tuple) or not given or len(given) % 2:
        raise ModelError("lucas_critique needs the new rule's parameters, as names and values", hint=_FORM)
    changes: dict[str, object] = {}
    for name, value in zip(given[::2], given[1::2], strict=True):
        if not isinstance(name, str):
            raise options.error("set", "needs a name before each value", _FORM)
        changes[name] = Options(execution.state, {name: Option(name, value, command.location)}).numbers(name)
    return changes
