"""The mode and then chains from it, resumed from a checkpoint where there is one."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from periodyn.errors import ModelError, UsageError, listing
from periodyn.features.estimation.checkpoints import ANOTHER_FOLDER, Checkpoint, Record
from periodyn.features.estimation.fitting import Fit, Search, find_mode
from periodyn.features.estimation.study import Study
from periodyn.output.progress import progress_bar
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.bayes.chains import opening, rounds
from periodyn.runtime.estimation.bayes.sampler import Tuning, usual_acceptance, usual_scale
from periodyn.runtime.memory import require_memory
from periodyn.runtime.parallel import Executor


@dataclass(frozen=True)
class Sampling:
    """Everything that decides the draws. Their number does not: a longer chain continues a shorter one."""

    chains: int
    warmup: int
    seed: int
    search: str
    """How the mode is found, in words."""
    scale: float | None = None
    spread: float | None = None
    acceptance: float | None = None
    jumping: str = "hessian"


def require_priors(study: Study) -> None:
    if not study.problem.quantities[0].prior:
        raise ModelError("chains need priors", hint="give each estimated quantity one, as in: rho, beta_pdf, 0.5, 0.2;")


def described(search: Search, study: Study) -> str:
    pairs = zip(study.start, study.problem.quantities, strict=True)
    start = ", ".join(f"{value:.10g} in [{quantity.lower:.10g}, {quantity.upper:.10g}]" for value, quantity in pairs)
    return f"{search.method or 'none'} from {start}" + ("" if search.with_hessian else " without a Hessian")


def new_record(study: Study, search: Search, sampling: Sampling) -> Record:
    return Record(_names(study), asdict(sampling), find_mode(study, search))


def difference(record: Record, study: Study, sampling: Sampling | None) -> str | None:
    """How a saved run differs from this one, or None if this one continues it."""
    if record.names != _names(study):
        return f"it estimated {listing(record.names)}"
    if not math.isclose(study.problem.log_kernel(record.mode.point), record.mode.log_kernel, rel_tol=1e-10):
        return "its model, data or priors were different"
    wanted: dict[str, Any] = asdict(sampling) if sampling else {}
    keys = [key for key in wanted if record.settings.get(key) != wanted[key]]
    changed = ["other starts or bounds" if key == "search" else f"{key}={record.settings.get(key)}" for key in keys]
    return f"it had {listing(changed)}" if changed else None


def resumed_or_new(study: Study, search: Search, sampling: Sampling, checkpoint: Checkpoint | None) -> Record:
    """A checkpoint that the user named is never overwritten by another run."""
    record = checkpoint.record() if checkpoint else None
    if checkpoint and record and (reason := difference(record, study, sampling)):
        raise UsageError(f"the checkpoint {checkpoint.folder} is of another run: {reason}", hint=ANOTHER_FOLDER)
    return record or new_record(study, search, sampling)


def sample(
    study: Study, record: Record, length: int, discarded: int, checkpoint: Checkpoint | None, executor: Executor
) -> tuple[Fit, int]:
    """Chains of `length` draws each, and how many of those came from the checkpoint."""
    sampling, kernel = Sampling(**record.settings), study.problem.log_kernel
    require_memory(32 * sampling.chains * length * (len(record.names) + 2), "keeping the chains", "ask for fewer draws")
    tuning = _tuning(study, record, sampling)
    if checkpoint:
        checkpoint.save_record(record)
    done = (checkpoint.rounds(record, length) if checkpoint else []) or [opening(kernel, tuning, sampling.chains)]
    resumed = min(done[-1].end, length)
    with progress_bar("Drawing from the posterior") as progress:
        progress(resumed, length)
        for finished in rounds(kernel, tuning, done[-1], length, executor):
            if checkpoint:
                checkpoint.save_round(record, finished)
            done.append(finished)
            progress(min(finished.end, length), length)
    if checkpoint:
        checkpoint.save_record(replace(record, finished=length))
    rows = np.concatenate([part.rows for part in done], axis=1)[:, discarded:length]
    return Fit(study, record.mode, rows, discarded), resumed


def _names(study: Study) -> tuple[str, ...]:
    return tuple(quantity.name for quantity in study.problem.quantities)


def _tuning(study: Study, record: Record, sampling: Sampling) -> Tuning:
    size, mode = len(record.names), record.mode
    priors = [quantity.prior for quantity in study.problem.quantities if quantity.prior]
    widths: Floats = np.array([p.std if p.std < math.inf else p.mean - p.lower for p in priors])
    covariances = {
        "hessian": mode.proposal_covariance(widths),
        "prior_variance": np.diag(widths**2),
        "identity_matrix": np.eye(size),
    }
    return Tuning(
        mode.point,
        covariances[sampling.jumping],
        sampling.scale or usual_scale(size),
        sampling.spread or (1.5 if sampling.jumping == "hessian" else 2 * (sampling.scale or usual_scale(size))),
        sampling.acceptance or usual_acceptance(size),
        sampling.warmup,
        sampling.seed,
    )
