"""Decision rules as a table of polynomial terms."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from periodyn.output.records import Label, Table, season_labels
from periodyn.results.selection import Selection
from periodyn.runtime.arrays import Floats
from periodyn.runtime.model import CompiledModel
from periodyn.runtime.solve.perturbation import Perturbation


def _state_label(model: CompiledModel, variable: int) -> str:
    if variable < len(model.variables):
        return f"{model.variables[variable]}(-1)"
    label, source, shift, logged = model.auxiliaries[variable - len(model.variables)]
    if source is None:
        return f"{label} (-1)"
    return f"log({source}({shift - 1:+d}))" if logged else f"{source}({shift - 1:+d})"


def _terms(solution: Perturbation, season: int) -> Iterator[tuple[str, Floats]]:
    linear, shocks = solution.linear, solution.model.shocks
    states = [_state_label(solution.model, variable) for variable in linear.states]
    yield "steady state", linear.steady[season]
    if solution.rules is None:
        yield from zip(states, linear.transition[season].T, strict=True)
        yield from zip(shocks, linear.impact[season].T, strict=True)
        return
    from periodyn.runtime.solve.higher_order.rules import coefficients

    for term in coefficients(solution.rules, season):
        factors = [states[index] for index in term.states] + [shocks[index] for index in term.shocks]
        yield "*".join(factors) or "risk correction", term.row


def rules_table(solution: Perturbation, variables: Selection) -> Table:
    """Each variable is the sum of its column's coefficients times their terms, with lags as deviations."""
    rows: list[tuple[Label, ...]] = []
    values = []
    for season, label in enumerate(season_labels(solution.model.seasons)):
        uses: Counter[str] = Counter()
        for term, row in _terms(solution, season):
            uses[term] += 1
            rows.append((label, term if uses[term] == 1 else f"{term} #{uses[term]}"))
            values.append(row[variables.positions])
    title = "Decision rules (lagged variables as deviations from their steady state)"
    return Table("decision_rules", title, ("season", "term"), rows, variables.names, np.array(values))
