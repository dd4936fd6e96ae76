"""Running Debian's Dynare under Octave."""

import shutil
import subprocess
from pathlib import Path


def octave_command(code: str) -> list[str]:
    if not shutil.which("octave"):
        raise SystemExit("this benchmark needs Octave and Dynare: apt-get install dynare")
    return ["octave", "--no-gui", "--quiet", "--eval", code]


def run_octave(code: str, folder: Path) -> str:
    done = subprocess.run(octave_command(code), cwd=folder, capture_output=True, text=True, errors="replace")
    return done.stdout
