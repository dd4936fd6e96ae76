"""Why a model has no unique stable solution, in terms of its variables and equations."""

import numpy as np
from scipy.linalg import eig, svd

from periodyn.errors import SolveError, counted, listing
from periodyn.runtime.arrays import Complexes, Floats, Ints
from periodyn.runtime.model import CompiledModel
from periodyn.runtime.solve.matrices import Matrix, leading
from periodyn.runtime.solve.pencil import Pencil, Roots
from periodyn.runtime.solve.records import Linearisation

_TIMING_HINT = (
    "{0} has a lead but no lag; if it is a stock, date it when it is chosen ({0}(-1) is used and {0} is built), "
    "or declare it in predetermined_variables"
)


class NotDeterminate(SolveError):
    """Carries the roots, so that `check` can still list them."""

    roots: Complexes = np.zeros(0, complex)

    def with_roots(self, roots: Roots) -> "NotDeterminate":
        self.roots = roots.values
        return self


def wrong_root_count(
    model: CompiledModel, linear: Linearisation, pencil: Pencil, roots: Roots, largest_stable: float
) -> SolveError:
    surplus, needed = roots.stable_count - len(linear.states), len(linear.forward)
    moduli, variables = _offending_roots(linear, pencil, surplus, largest_stable)
    yearly = " a year" if len(model.seasons) > 1 else ""
    details = (
        f"the model has {counted(needed - surplus, 'unstable root')} "
        f"for {counted(needed, 'forward-looking variable')} (Blanchard and Kahn ask for as many)\n"
        f"the likeliest cause: modulus {listing(map(_modulus_text, moduli), most=4)}{yearly}, "
        f"belonging to {model.describe_variables(variables)}"
    )
    if surplus > 0:
        hint = _timing_hint(model, linear, variables) or "check their timing, and that policy reacts strongly enough"
        message, reason = "indeterminacy: there are many stable solutions", "indeterminate"
    else:
        hint = (
            _only_lagged_hint(model, linear)
            or "check their persistence and their timing: a variable that can jump needs a lead"
        )
        message, reason = "no stable solution: every path explodes", "no stable solution"
    location = model.location(_own_equation(model, linear, variables[0]))
    return NotDeterminate(f"{message}\n{details}", location, hint, reason).with_roots(roots)


def _modulus_text(modulus: float) -> str:
    """Over a long year, a root can leave the range in which its digits are known."""
    return "above 1e12" if modulus > 1e12 else "below 1e-12" if modulus < 1e-12 else f"{modulus:.4g}"


def _offending_roots(linear: Linearisation, pencil: Pencil, surplus: int, limit: float) -> tuple[Floats, Ints]:
    """The stable roots that belong most to forward variables, or the unstable ones that belong most to states.

    Variable j takes part in a root with left and right vectors l and r by |(l' E)_j r_j|, whatever its units.
    """
    values, left, right = eig(pencil.F, pencil.E, left=True, right=True)  # type: ignore[misc]
    moduli, k = np.nan_to_num(np.abs(values), nan=np.inf, posinf=np.inf), len(linear.states)
    parts = np.abs((left.conj().T @ pencil.E) * right.T)
    parts = np.where(parts.sum(axis=1, keepdims=True) > 1e-12, parts, np.abs(right.T))
    parts /= parts.sum(axis=1, keepdims=True)
    suspects = parts[:, k:].sum(axis=1) if surplus > 0 else parts[:, :k].sum(axis=1)
    plausible = np.where((moduli > 1e-9) & (moduli < 1e9), 2.0, 0.0)
    scores = np.where((moduli <= limit) == (surplus > 0), suspects + plausible, -1)
    chosen = np.argsort(-scores, kind="stable")[: abs(surplus)]
    variables = np.concatenate([linear.states, linear.forward])
    return np.sort(moduli[chosen]), variables[leading(parts[chosen].sum(axis=0), share=0.15)]


def _own_equation(model: CompiledModel, linear: Linearisation, variable: int) -> int:
    """The equation that best shows how a variable moves: it has the most of its dates, and the least else."""
    dates = np.column_stack(
        [
            linear.current[0, :, variable],
            linear.lag[0][:, linear.states == variable],
            linear.lead[0][:, linear.forward == variable],
        ]
    )
    return int(model.dynamic_rows[0, np.argmax((dates != 0).sum(axis=1) + np.abs(dates).sum(axis=1) / 10)])


def _timing_hint(model: CompiledModel, linear: Linearisation, suspects: Ints) -> str:
    """A law of motion written as k(+1) = (1 - delta) k + i has one lead only, and keeps a share of k."""
    lone_lead = (linear.lead[0] != 0).sum(axis=1) == 1
    for variable in suspects:
        if variable < len(model.variables) and variable in linear.forward and variable not in linear.states:
            lead = linear.lead[0][:, linear.forward == variable][:, 0]
            rows = lone_lead & (lead != 0)
            kept = -linear.current[0, rows, variable] / lead[rows]
            texts = [model.equations[row].text for row in model.dynamic_rows[0, rows]]
            is_law = [f"{model.variables[variable]}(" in text.split("=")[0] for text in texts]
            if ((kept > 0) & np.array(is_law, dtype=bool)).any():
                return _TIMING_HINT.format(model.variables[variable])
    return ""


def _only_lagged_hint(model: CompiledModel, linear: Linearisation) -> str:
    """An equation in past values alone restricts what can no longer change."""
    is_past = ~linear.current.any(axis=2) & ~linear.lead.any(axis=2) & linear.lag.any(axis=2)
    for season, row in np.argwhere(is_past)[:1]:
        place = model.describe_equation(model.dynamic_rows[season, row]) + model.in_season(season)
        return f"{place} has only lagged variables, so nothing can make it hold: date it one period later"
    return ""


def rank_failure(model: CompiledModel, linear: Linearisation, roots: Roots) -> SolveError:
    """The count is right, but the stable space does not reach every value of the states."""
    k, space = roots.stable_count, roots.stable_space
    left, _, right = svd(space[:k])
    exploding = linear.states[leading(left[:, -1], share=0.15)]
    free = linear.forward[leading(space[k:] @ right[-1], share=0.15)]
    return NotDeterminate(
        "rank failure: the number of unstable roots is right, but they belong to the wrong variables\n"
        f"nothing can stop {model.describe_variables(exploding)} from exploding, "
        f"and nothing pins down {model.describe_variables(free)}",
        model.location(_own_equation(model, linear, exploding[0])),
        _timing_hint(model, linear, free) or "check the timing and the persistence of these variables",
        "rank failure",
    ).with_roots(roots)


def _cyclic_matrix(linear: Linearisation, growth: float) -> Matrix:
    """The year's equations for a path that grows by the factor `growth` from one year to the next."""
    seasons, n, _ = linear.current.shape
    rows, columns, values = [], [], []
    dates = ((-1, linear.lag, linear.states), (0, linear.current, np.arange(n)), (1, linear.lead, linear.forward))
    for shift, block, variables in dates:
        season, row, column = np.nonzero(block)
        years, other = np.divmod(season + shift, seasons)
        rows.append(season * n + row)
        columns.append(other * n + variables[column])
        values.append(block[season, row, column] * growth**years)
    return Matrix(seasons * n, np.concatenate(rows), np.concatenate(columns), np.concatenate(values))


def singular_model(model: CompiledModel, linear: Linearisation) -> SolveError:
    matrix = _cyclic_matrix(linear, growth=-0.7371)  # any number that is unlikely to be a root
    free, dependent = matrix.null_vector(), matrix.transposed().null_vector()
    hint = "replace one of them by the equation that is missing; by Walras' law, one market clears by itself"
    if free is None or dependent is None:
        return SolveError("the linearised equations are nearly redundant", None, hint, "redundant equations")
    seasons, rows = np.divmod(leading(dependent, share=1e-3), model.size)
    equations = list(dict.fromkeys(model.dynamic_rows[seasons, rows].tolist()))
    written = sorted(index for index in equations if model.equations[index].auxiliary is None) or equations
    where = model.in_season(seasons[0]) if len(set(seasons)) == 1 else ""
    verb = "say the same thing" if len(written) > 1 else "says nothing"
    return SolveError(
        f"redundant equations: {listing(map(model.describe_equation, written))} {verb} near the steady state{where}\n"
        f"nothing determines {model.describe_variables(leading(free, share=1e-3) % model.size)}",
        model.location(written[-1]),
        hint if len(written) > 1 else "check its parameters, and whether its terms vanish at the steady state",
        "redundant equations",
    )
