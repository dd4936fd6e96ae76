"""`periodyn solve --json` beside Dynare, each as a whole process, with a check that the answers agree."""

import json
import shutil
import sys
from pathlib import Path

import numpy as np
from dynare import for_dynare, octave_command, print_numbers, printed
from economy import GUESSES, economy
from measuring import Run, print_heading, print_row, run_process

import periodyn

TARGETS = [
    # equations, seasons, order, and the shares of Dynare's time to stay under: cold, cached
    (9, 1, 1, 1.5, 0.8),
    (401, 1, 1, 1.0, 0.5),
    (61, 1, 2, 1.8, 1.0),
    (25, 1, 3, 2.0, 1.0),
    (101, 4, 1, 0.7, 0.4),
    (101, 12, 1, 0.08, 0.05),
    (41, 4, 2, 0.7, 0.4),
    (13, 4, 3, 0.5, 0.3),
]
COLUMNS = ("Dynare, s", "Cold, s", "Cached, s", "Cold share", "Cached share", "MB: Dynare, cold, cached")


def race(path: Path, order: int, folder: Path, repeats: int, guesses=None) -> list[Run]:
    """The fastest of some rounds for Dynare, a cold run and a cached one, which take turns."""
    model = periodyn.load(path)
    prints = print_numbers("STEADY", "oo_.steady_state")
    prints += print_numbers("RISK", "oo_.dr.ghs2(oo_.dr.inv_order_var)/2") if order > 1 else ""
    prints += print_numbers("STD", "sqrt(abs(diag(oo_.var)))") if order < 3 else ""
    (folder / "plain.mod").write_text(for_dynare(model, order, guesses) + prints, encoding="utf-8")
    ours, rounds = [sys.executable, "-m", "periodyn", "solve", path.resolve(), "--order", order, "--json"], []
    for _ in range(repeats):
        shutil.rmtree(folder / "cache", ignore_errors=True)
        theirs = run_process(octave_command("dynare plain nolog nostrict"), folder)
        rounds.append([theirs, *(run_process(ours, folder, PERIODYN_CACHE=folder / "cache") for _ in range(2))])
    check_agreement(model, order, json.loads(rounds[0][2].output), rounds[0][0].output)
    return [min(runs) for runs in zip(*rounds, strict=True)]


def check_agreement(model: periodyn.Model, order: int, ours: dict, theirs: str) -> None:
    found = {"STEADY": list(ours["steady_state"].values())}
    if order > 1:
        found["RISK"] = model.solve(order).decision_rules.xs("risk correction", level="term").T
    if order < 3:
        found["STD"] = list(ours["std"].values())
    for label, values in found.items():
        values = np.ravel(np.array(values, dtype=float))
        expected = printed(theirs, label)[: len(values)]
        both = np.isfinite(values) & np.isfinite(expected)
        allowed = 1e-4 * np.abs(expected[both]).max(initial=0) + 1e-8
        np.testing.assert_allclose(values[both], expected[both], atol=allowed, err_msg=label)


def cells(runs: list[Run], targets=(None, None)) -> list[object]:
    shares = [run.seconds / runs[0].seconds for run in runs[1:]]
    judged = [
        f"{share:.2g}" + ("" if target is None else f" ({'met' if share <= target else 'MISSED'}: {target})")
        for share, target in zip(shares, targets, strict=True)
    ]
    return [*(run.seconds for run in runs), *judged, ", ".join(f"{run.megabytes:.0f}" for run in runs)]


def generated_models(folder: Path, repeats: int) -> None:
    print_heading("Whole process, many-country model", "Equations", "Seasons", "Order", *COLUMNS)
    for equations, seasons, order, *targets in TARGETS:
        (path := folder / "economy.mod").write_text(economy(equations, seasons, order), encoding="utf-8")
        print_row(equations, seasons, order, *cells(race(path, order, folder, repeats, GUESSES), targets))


def files(paths: list[Path], folder: Path, repeats: int) -> None:
    print_heading(
        "Whole process at order 1; Dynare starts at the steady state", "Model", "Equations", "Seasons", *COLUMNS
    )
    for path in paths:
        model = periodyn.load(path)
        print_row(path.stem, len(model.variables), len(model.seasons), *cells(race(path, 1, folder, repeats)))
