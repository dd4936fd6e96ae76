"""Running Debian's Dynare under Octave."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np

import periodyn


def octave_command(code: str) -> list[str]:
    if not shutil.which("octave"):
        raise SystemExit("this benchmark needs Octave and Dynare: apt-get install dynare")
    return ["octave", "--no-gui", "--quiet", "--eval", code]


def run_octave(code: str, folder: Path) -> str:
    done = subprocess.run(octave_command(code), cwd=folder, capture_output=True, text=True, errors="replace")
    return done.stdout


def printed(output: str, label: str) -> np.ndarray:
    """The numbers that `print_numbers(label, ...)` wrote."""
    return np.array(re.search(rf"^{label} (.*)", output, re.MULTILINE)[1].split(), dtype=float)


def print_numbers(label: str, expression: str) -> str:
    return f"printf('\\n{label} '); printf('%.17g ', {expression}); printf('\\n');\n"


def for_dynare(model: periodyn.Model, order: int, guesses: dict[str, float] | None = None) -> str:
    """The exported model with Dynare's fastest settings, asked for no more than `periodyn solve` gives.

    With `guesses`, by the letters that a name starts with, its search starts where ours does and not at our result.
    """
    equations, rest = model.to_dynare().split("\ninitval;\n")
    values, shocks = rest.split("\nsteady;\n")
    if guesses:
        values = re.sub(r"^(([a-z]+)\w*) = .*", lambda m: f"{m[1]} = {guesses[m[2]]};", values, flags=re.MULTILINE)
    options = "irf=0, ar=0, nocorr, nofunctions, nodecomposition, noprint" + ", nomoments" * (order == 3)
    commands = f"options_.noprint = true;\nsteady(solve_algo=9);\nstoch_simul(order={order}, {options});\n"
    return f"{equations}\ninitval;\n{values}\n{shocks.split('stoch_simul')[0]}{commands}"
