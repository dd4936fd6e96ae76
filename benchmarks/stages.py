"""Where a cold solve spends its time. Run as a script, it prints one model's seconds per stage as JSON."""

import json
import sys
import time
from pathlib import Path

from economy import economy
from measuring import print_heading, print_row, run_process

STAGES = ("Imports", "Parse", "Compile", "Steady state", "Solve", "Moments")


def stage_seconds(path: str, order: int, stages: int) -> list[float]:
    marks = [time.perf_counter()]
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


def report(title: str, cases: list[tuple[int, int, int]], folder: Path, stages: int = len(STAGES)) -> None:
    print_heading(f"{title}: seconds", "Equations", "Seasons", "Order", *STAGES[:stages], "Peak MB")
    for number, case in enumerate(cases):
        (folder / "economy.mod").write_text(economy(*case), encoding="utf-8")
        words = [sys.executable, Path(__file__).resolve(), "economy.mod", case[2], stages]
        run = run_process(words, folder, PERIODYN_CACHE=folder / f"{title}{number}")
        print_row(*case, *(f"{seconds:.3f}" for seconds in json.loads(run.output)), round(run.megabytes))


if __name__ == "__main__":
    print(json.dumps(stage_seconds(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))))
