"""Where a cold solve spends its time. Run as a script, it prints one model's seconds per stage as JSON."""

import json
import shutil
import sys
import time
from pathlib import Path

from economy import economy
from measuring import print_heading, print_row, run_process

STAGES = ("Imports", "Parse", "Compile", "Steady state", "Solve", "Moments")


def stage_seconds(path: str, order: int, stages: int) -> list[float]:
    marks = [time.perf_counter()]
    from periodyn.cli.main import collect_garbage_seldom

    collect_garbage_seldom()
    import numpy as np

    import periodyn.compiler.driver
    import periodyn.dsl.reader
    from periodyn.api.model import execution_of
    from periodyn.runtime.analysis.moments import variances
    from periodyn.runtime.solve.perturbation import solve

    marks.append(time.perf_counter())
    execution = execution_of(periodyn.load(path), order)
    execution.advance("perturbation")
    marks.append(time.perf_counter())
    model = execution.compiled()
    marks.append(time.perf_counter())
    steady = execution.steady_state()
    marks.append(time.perf_counter())
    if stages > 4:
        solution = solve(model, execution.inputs(), order, steady)
        marks.append(time.perf_counter())
        variances(solution.linear, np.arange(len(model.variables)))
        solution.means()
        marks.append(time.perf_counter())
    return np.diff(marks).tolist()


def report(
    title: str, cases: list[tuple[int, int, int]], folder: Path, repeats: int, stages: int = len(STAGES)
) -> None:
    print_heading(f"{title}: seconds", "Equations", "Seasons", "Order", *STAGES[:stages], "Peak MB")
    for case in cases:
        (folder / "economy.mod").write_text(economy(*case), encoding="utf-8")
        words = [sys.executable, Path(__file__).resolve(), "economy.mod", case[2], stages]
        runs = []
        for _ in range(repeats):
            shutil.rmtree(folder / "cache", ignore_errors=True)
            runs.append(run_process(words, folder, PERIODYN_CACHE=folder / "cache"))
        fastest = map(min, zip(*(json.loads(run.output) for run in runs), strict=True))
        print_row(*case, *(f"{seconds:.3f}" for seconds in fastest), round(runs[0].megabytes))


def libraries(folder: Path, repeats: int) -> None:
    """The floor under every run: a process that imports what we need and does nothing."""
    print_heading("Libraries alone, whole process", "Imports", "Seconds")
    for names in ("numpy, scipy.linalg", "numpy, scipy.linalg, sympy, lark, jinja2"):
        words = [sys.executable, "-c", f"import gc; gc.disable(); import {names}; gc.freeze()"]
        print_row(names, min(run_process(words, folder) for _ in range(repeats)).seconds)


if __name__ == "__main__":
    print(json.dumps(stage_seconds(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))))
