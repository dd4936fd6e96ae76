"""All that `periodyn var` reports."""

from dataclasses import replace

import numpy as np

from periodyn.output.records import Outcome, Plot, Table, by_name
from periodyn.results.var import tables
from periodyn.results.var.figures import COVERAGES, overview_plot, responses_plot
from periodyn.results.var.responses import Experiment
from periodyn.runtime.estimation.var.fit import largest_root, orthogonal_shocks

_MOST_PANELS = 24


def var_outcome(experiment: Experiment) -> Outcome:
    var, position = experiment.var, experiment.impulse.variable
    names, is_seasonal = var.data.names, len(var.seasons) > 1
    f_tests, ks_tests = tables.f_table(var), tables.ks_table(var, position)
    lags, peaks = [tables.lags_table(var)] if var.criterion else [], experiment.peaks_table()
    d_tests = [experiment.d_table] if experiment.draws and is_seasonal else []
    bands = [experiment.band_table(coverage) for coverage in COVERAGES if experiment.draws]
    data = {
        "f_tests": dict(zip(names, f_tests.values[:, f_tests.columns.index("p_value")], strict=False)),
        "lags": var.specification.lags,
        "seasons": len(var.seasons),
        "observations": len(var.fit.residuals),
        "largest_root": largest_root(var.fit),
        "shock": names[position],
        "size": experiment.impulse.size,
        "irf": by_name(names, experiment.paths),
        "ks_tests": [
            {"seasons": pair, "p_value": p_value}
            for pair, p_value in zip(ks_tests.rows, ks_tests.values[:, 1], strict=True)
        ],
    }
    if d_tests:
        data["d_tests"] = dict(zip(names, d_tests[0].values[:, 1].reshape(len(names), -1), strict=True))
    if bands:
        data["bands"] = {f"{100 * c:g}": by_name(names, experiment.band(c)) for c in COVERAGES}
    everything = (
        tables.coefficients_table(var),
        tables.covariance_table(var),
        tables.series_table(var, "residuals", var.fit.residuals),
        tables.series_table(var, "shocks", orthogonal_shocks(var.fit)),
        *lags,
        experiment.table(),
        peaks,
        *bands,
        *([experiment.common_table(), f_tests, ks_tests, *d_tests] if is_seasonal else []),
    )
    digest = (*lags, *([_f_digest(f_tests)] if is_seasonal else []), _peaks_digest(peaks, d_tests))
    summary = (*tables.summary(var), *_ks_sentence(ks_tests, names[position]))
    return Outcome(summary, digest, everything, _plots(experiment), data)


def _f_digest(tests: Table) -> Table:
    restrictions, freedom = tests.values[0, 1:3]
    return replace(
        tests,
        title=f"F({restrictions:.0f}, {freedom:.0f}) tests against the VAR with no seasonal terms",
        columns=("F", "p-value", "p-value of the lags alone"),
        values=tests.values[:, [0, 3, 4]],
        decimals=4,
    )


def _peaks_digest(peaks: Table, d_tests: list[Table]) -> Table:
    """Peaks and D tests side by side, with the periods in the rows' labels."""
    rows = [(*row, period) for row, period in zip(peaks.rows, peaks.values[:, 1], strict=True)]
    levels, values = (*peaks.levels, "period"), peaks.values[:, :1].astype(float)
    peaks = replace(peaks, levels=levels, rows=rows, columns=("peak",), values=values, decimals=4)
    if not d_tests:
        return peaks
    return replace(
        peaks,
        title=f"{peaks.title}\nD is the largest gap to the response of the VAR with no seasonal terms",
        columns=(*peaks.columns, "D", "p-value of D"),
        values=np.hstack([peaks.values, d_tests[0].values]),
    )


def _ks_sentence(tests: Table, shock: str) -> list[str]:
    if not tests.rows:
        return []
    least = int(tests.values[:, 1].argmin())
    return [
        f"Kolmogorov-Smirnov tests of the {shock} shocks across seasons: the least p-value "
        f"is {tests.values[least, 1]:.3f} (seasons {tests.rows[least][0]} and {tests.rows[least][1]})."
    ]


def _plots(experiment: Experiment) -> tuple[Plot, ...]:
    """The bands in one figure, or in one for each variable if they are many."""
    names, seasons = experiment.var.data.names, range(len(experiment.var.seasons))
    if len(names) * len(seasons) <= _MOST_PANELS:
        bands = [responses_plot(experiment, range(len(names)), seasons)]
    else:
        shown = seasons[:: -(-len(seasons) // _MOST_PANELS)]
        bands = [responses_plot(experiment, [k], shown, name=f"bands_{name}") for k, name in enumerate(names)]
    return overview_plot(experiment), *(bands if experiment.draws else ())
