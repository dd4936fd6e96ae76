"""The estimates as tables, sentences and a file for ArviZ."""

import json
import math

import numpy as np

from periodyn.errors import counted, listing
from periodyn.features.estimation.fitting import Fit
from periodyn.features.estimation.study import sample_sentence
from periodyn.output.records import Table
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.bayes import diagnostics
from periodyn.version import __version__

_LARGEST_R_HAT = 1.05
_LEAST_EFFECTIVE_SIZE = 100
_DRAWS_FORMAT = 1


def estimates_table(fit: Fit, coverage: float = 0.9) -> Table:
    mode, errors = fit.mode.point, np.sqrt(fit.mode.covariance.diagonal())
    columns: dict[str, Floats] = {"estimate": mode, "std_error": errors}
    if fit.is_bayesian:
        priors = np.array([(q.prior.mean, q.prior.std) for q in fit.quantities if q.prior])
        columns = {"prior_mean": priors[:, 0], "prior_std": priors[:, 1], "mode": mode, "std_error": errors}
    if fit.rows is not None:
        by_quantity = np.moveaxis(fit.rows[..., :-2], 2, 0)
        lower, upper = np.transpose([diagnostics.shortest_interval(draws, coverage) for draws in by_quantity])
        columns |= {"mean": fit.point, "std": fit.draws.std(axis=0), "hpd_lower": lower, "hpd_upper": upper}
        measures = {"r_hat": diagnostics.r_hat, "ess_bulk": diagnostics.bulk_size, "ess_tail": diagnostics.tail_size}
        columns |= {name: np.array([measure(draws) for draws in by_quantity]) for name, measure in measures.items()}
    title = "Priors and posteriors" if fit.is_bayesian else "Maximum likelihood estimates"
    return Table.of(
        "estimates", title, {"quantity": names_of(fit)}, list(columns), np.column_stack([*columns.values()])
    )


def covariance_table(fit: Fit) -> Table:
    names = names_of(fit)
    return Table.of("covariance", "Inverse Hessian at the mode", {"quantity": names}, names, fit.mode.covariance)


def names_of(fit: Fit) -> list[str]:
    return [quantity.name for quantity in fit.quantities]


def scalars(fit: Fit) -> dict[str, float]:
    """At the mode, and NaN where there is none."""
    prior = fit.study.problem.log_prior(fit.mode.point)
    found = {"log_likelihood": fit.mode.log_kernel - prior, "log_prior": prior if fit.is_bayesian else math.nan}
    found["laplace_density"] = fit.mode.laplace_density if fit.is_bayesian else math.nan
    found["harmonic_mean_density"] = (
        math.nan if fit.rows is None else diagnostics.harmonic_mean_density(fit.draws, fit.rows[..., -2].ravel())
    )
    return found


def sentences(fit: Fit, where: str = "the mode") -> list[str]:
    found = scalars(fit)
    prior = f", log prior {found['log_prior']:.4f}" if fit.is_bayesian else ""
    lines = [sample_sentence(fit.study), f"At {where}: log-likelihood {found['log_likelihood']:.4f}{prior}."]
    methods = {"Laplace": found["laplace_density"], "modified harmonic mean": found["harmonic_mean_density"]}
    if known := [f"{value:.4f} ({method})" for method, value in methods.items() if math.isfinite(value)]:
        lines.append(f"Log marginal density: {', '.join(known)}.")
    if fit.rows is not None:
        rates = listing(f"{rate:.0%}" for rate in fit.rows[..., -1].mean(axis=1))
        lines.append(
            f"{counted(len(fit.rows), 'chain')} of {counted(fit.rows.shape[1], 'draw')} "
            f"after {fit.discarded:,} discarded; {rates} of proposals accepted."
        )
    return lines


def convergence_notes(table: Table) -> list[str]:
    if "r_hat" not in table.columns:
        return []
    r_hat, bulk, tail = table.values[:, -3:].T
    trusted = (r_hat <= _LARGEST_R_HAT) & (np.minimum(bulk, tail) >= _LEAST_EFFECTIVE_SIZE)
    if doubted := [name for (name,), fine in zip(table.rows, trusted, strict=True) if not fine]:
        limits = f"R-hat above {_LARGEST_R_HAT}, or under {_LEAST_EFFECTIVE_SIZE} effective draws"
        return [f"the chains are too short for {listing(doubted)} ({limits}); draw more"]
    return []


def draws_json(fit: Fit, rows: Floats) -> str:
    """The layout that `arviz.from_json` reads: groups of (chain, draw) arrays."""
    stored = {
        "posterior": {name: rows[..., index].tolist() for index, name in enumerate(names_of(fit))},
        "sample_stats": {"lp": rows[..., -2].tolist(), "accepted": rows[..., -1].astype(bool).tolist()},
        "attrs": {"inference_library": "periodyn", "inference_library_version": __version__, "format": _DRAWS_FORMAT},
    }
    return json.dumps(stored)
