"""The chains of an `estimation` command, which always keep a checkpoint."""

import hashlib
import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from periodyn.cache import cache_folder
from periodyn.errors import DataError, PeriodynError
from periodyn.execution.execution import Execution
from periodyn.execution.options import Options
from periodyn.features.estimation.checkpoints import Checkpoint, Record
from periodyn.features.estimation.fitting import Fit, Search
from periodyn.features.estimation.options import probability
from periodyn.features.estimation.sampling import Sampling, described, difference, new_record, require_priors, sample
from periodyn.features.estimation.study import Study
from periodyn.files import write_whole
from periodyn.runtime.estimation.quantities import apply
from periodyn.runtime.parallel import Executor

_JUMPING = ("hessian", "prior_variance", "identity_matrix")


def run_chains(
    execution: Execution, options: Options, study: Study, search: Search, length: int, executor: Executor
) -> Fit:
    """Resume the same run if it was saved. As in Dynare, another run of the model replaces it."""
    require_priors(study)
    drop = options.number("mh_drop", 0.5)
    if not 0 <= drop < 1:
        raise options.error("mh_drop", "must be at least 0 and below 1")
    sampling = _sampling(execution, options, study, search, int(drop * length))
    checkpoint = _checkpoint(execution, options, study)
    saved = _saved(checkpoint, study, None if options.flag("load_mh_file") else sampling)
    if options.flag("load_mh_file"):
        if saved is None or not saved.finished:
            hint = "run without it first; Dynare's own chains are not read"
            raise options.error("load_mh_file", "finds no finished chains of this model and these data", hint)
        length += saved.finished
    record = saved or new_record(study, search, sampling)
    if checkpoint and not saved:
        checkpoint.clear()
    discarded = max(int(drop * length), record.settings["warmup"])
    fit, resumed = sample(study, record, length, discarded, checkpoint, executor)
    if checkpoint and resumed:
        execution.note(f"{resumed:,} draws of each chain were taken from the checkpoint {checkpoint.folder}")
    return fit


def _sampling(execution: Execution, options: Options, study: Study, search: Search, warmup: int) -> Sampling:
    options.words("posterior_sampling_method", ["random_walk_metropolis_hastings"])
    scale = options.number("mh_jscale", options.number("mh_tune_guess", 0, above=0), above=0)
    tuned = options.value("mh_tune_jscale")
    return Sampling(
        options.integer("mh_nblocks", 2, least=1),
        warmup,
        int(execution.rng.integers(2**53)),
        described(search, study),
        scale or None,
        options.number("mh_init_scale", 0, above=0) or None,
        None if tuned is None else 0.33 if tuned is True else probability(options, "mh_tune_jscale", 0.33),
        next(iter(options.words("mcmc_jumping_covariance", _JUMPING)), "hessian"),
    )


def _checkpoint(execution: Execution, options: Options, study: Study) -> Checkpoint | None:
    """A folder for each model, data, priors and fixed values; none if the cache cannot be written."""
    problem, file = study.problem, Path(execution.program.file)
    estimated = [replace(quantity, start=0) for quantity in problem.quantities]
    fixed = apply(
        estimated, np.zeros(len(estimated)), replace(problem.given, fixed_covariances=frozenset(), correlations=())
    )
    parameters = np.delete(fixed.inputs.parameters, _computed(execution), axis=1)
    arrays = (problem.sample.values, parameters, fixed.inputs.covariance.diagonal(0, 1, 2))
    digest = hashlib.sha256(repr((execution.program.model_digest, estimated)).encode(errors="replace"))
    digest.update(b"".join(array.tobytes() for array in arrays))
    name = f"{file.stem}-{digest.hexdigest()[:16]}"
    if "dirname" in options:
        return Checkpoint((execution.file.folder or Path()) / options.words("dirname")[0] / name)
    probe = cache_folder() / "chains" / name / f".writable-{os.getpid()}"
    try:
        write_whole(probe, "")
    except PeriodynError:
        execution.note(f"no checkpoints are kept, as {probe.parent} cannot be written; set dirname= to keep them")
        return None
    probe.unlink()
    return Checkpoint(probe.parent)


def _computed(execution: Execution) -> list[int]:
    return [execution.state.positions[name] for name in execution.compiled().closed_form_parameters]


def _saved(checkpoint: Checkpoint | None, study: Study, sampling: Sampling | None) -> Record | None:
    try:
        record = checkpoint.record() if checkpoint else None
    except DataError:
        return None
    return record if record and not difference(record, study, sampling) else None
