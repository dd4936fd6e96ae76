"""Solving again at new parameters, and simulating many times, beside Dynare's own loops."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from dynare import for_dynare, print_numbers, printed, run_octave
from economy import GUESSES, economy
from measuring import best_seconds, print_heading, print_row, run_process

import periodyn
from periodyn.api.model import execution_of
from periodyn.runtime.solve.perturbation import solve

ALPHAS = 0.36 + 0.002 * np.sin(np.arange(1, 101))
DYNARE_LOOPS = f"""
options_.solve_algo = 9; options_.qz_criterium = 1 + 1e-6; dr = oo_.dr; resolving = Inf; simulating = Inf;
for attempt = 1:3
tic; for draw = 1:1000; path = simult_(M_, options_, dr.ys, dr, 0.01*randn(200, M_.exo_nbr), 1); end
simulating = min(simulating, toc);
end
for attempt = 1:3
tic; for draw = 1:{len(ALPHAS)}; M_.params(1) = 0.36 + 0.002*sin(draw);
[oo_.dr, info, M_, oo_] = resol(0, M_, options_, oo_); oo_.steady_state = oo_.dr.ys; end
resolving = min(resolving, toc);
end
{print_numbers("TIMES", "[resolving, simulating]")}{print_numbers("STEADY", "oo_.dr.ys")}
"""


def solve_again(model: periodyn.Model):
    """The loop that estimation runs: each search starts from the last steady state."""
    execution = execution_of(model)
    execution.advance("perturbation")
    compiled, first = execution.compiled(), execution.inputs()

    def loop():
        inputs = first
        for alpha in ALPHAS:
            inputs.parameters[:, 0] = alpha
            steady = solve(compiled, inputs).steady.values
            inputs = replace(inputs, guess=steady)
        return steady

    return loop


def report(folder: Path) -> None:
    model = periodyn.loads(economy(41))
    (folder / "plain.mod").write_text(for_dynare(model, 1, GUESSES) + DYNARE_LOOPS, encoding="utf-8")
    output, loop, solution = run_octave("dynare plain nolog", folder), solve_again(model), model.solve()
    np.testing.assert_allclose(loop()[0], printed(output, "STEADY"), rtol=1e-3, atol=1e-6)
    resolving, simulating = printed(output, "TIMES")
    rows = [
        ("Solve again, warm-started", resolving, best_seconds(loop, 5), len(ALPHAS), 3),
        (
            "1,000 simulations of 200 periods",
            simulating,
            best_seconds(lambda: solution.simulate(200, replications=1000), 5),
            1,
            10,
        ),
    ]
    print_heading("Inner loops, 41 equations", "Work", "Dynare, ms", "periodyn, ms", "Times as fast")
    for work, theirs, ours, count, target in rows:
        verdict = f"{theirs / ours:.1f} ({'met' if theirs / ours >= target else 'MISSED'}: {target})"
        print_row(work, f"{1000 * theirs / count:.1f}", f"{1000 * ours / count:.1f}", verdict)


def long_simulations(folder: Path) -> None:
    (folder / "economy.mod").write_text(economy(41, 4), encoding="utf-8")
    print_heading("One long simulation, 41 equations and 4 seasons", "Periods", "Seconds", "Peak MB")
    for periods in (10_000, 1_000_000):
        code = (
            "import time, periodyn; solution = periodyn.load('economy.mod').solve(); solution.simulate(); "
            f"start = time.perf_counter(); solution.simulate({periods}); print(time.perf_counter() - start)"
        )
        run = run_process([sys.executable, "-c", code], folder)
        print_row(f"{periods:,}", float(run.output), round(run.megabytes))
