"""Tests across the estimates of separate samples."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from periodyn.errors import UsageError, listing
from periodyn.features.statistics.matching.records import Fit
from periodyn.features.statistics.matching.tables import TEST_COLUMNS, UNCORRELATED, row_of
from periodyn.output.progress import progress_bar
from periodyn.output.records import Label, Table
from periodyn.runtime.estimation.moments.distance import search, whitener
from periodyn.runtime.estimation.moments.inference import ChiSquare
from periodyn.runtime.estimation.moments.stability import Subsample, equality_tests, hall_sen


def stability_table(fits: Sequence[Fit]) -> tuple[Table, list[str]]:
    """For each parameter alone and for all together, the three tests of equality; then Hall and Sen's."""
    _require_comparable(fits)
    samples, names = [_optimally_weighted(fit) for fit in fits], fits[0].names
    hypotheses = {name: [position] for position, name in enumerate(names) if len(names) > 1}
    hypotheses["all parameters"] = list(range(len(names)))
    tests: dict[tuple[Label, ...], ChiSquare | None] = {}
    with progress_bar("Restricted estimates") as progress:
        for done, (hypothesis, common) in enumerate(hypotheses.items()):
            progress(done, len(hypotheses))
            found = equality_tests(samples, np.array(common))
            tests |= {(hypothesis, "wald"): found.wald, (hypothesis, "lm"): found.lm, (hypothesis, "lr"): found.lr}
    tests["overidentifying restrictions", "hall_sen"] = hall_sen(samples)
    made = {row: row_of(test) for row, test in tests.items() if test}
    values = np.array(list(made.values()))
    notes = [UNCORRELATED] * any(fit.assumes_independence for fit in fits)
    if any(fit.source for fit in fits) and not all(own.replicas for own in samples):
        notes.append("not every sample has a bootstrap, so the p-values are asymptotic, and too small in short samples")
    if untested := [str(row[0]) for row, test in tests.items() if row[1] == "wald" and not test]:
        notes.append(
            f"no Wald test of {listing(untested)}: an estimate is on a bound or not identified, "
            "so the other tests are rough"
        )
    table = Table(
        "stability", "Stability across samples", ("hypothesis", "test"), list(made), TEST_COLUMNS, values, decimals=4
    )
    return table, notes


def _require_comparable(fits: Sequence[Fit]) -> None:
    if len(fits) < 2 or any(fit.names != fits[0].names for fit in fits):
        raise UsageError("stability tests need two or more estimates of the same parameters, in the same order")
    for first, second in combinations(fits, 2):
        if first is second or (first.source and second.source and first.source.overlaps(second.source)):
            raise UsageError("the samples overlap, so their estimates are not independent", hint="use separate windows")


def _optimally_weighted(fit: Fit) -> Subsample:
    found = fit.estimate
    if found.target_covariance is None:
        raise UsageError("stability tests need standard errors", hint="estimate from data, or give the targets' errors")
    root = whitener(found.target_covariance, fit.uncertainty.labels)
    is_optimal = isinstance(fit.weights, str) and fit.weights == "optimal"
    point = found.best.point if is_optimal else search(found.problem, root, found.best.point).point
    return Subsample(found.problem, root, point, found.replicas)
