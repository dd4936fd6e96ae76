"""Time periodyn beside Dynare, and at growing sizes. Needs Octave and Dynare, on Linux."""

import argparse
import tempfile
import warnings
from pathlib import Path

import inner_loops
import stages
import whole_process

import periodyn
from periodyn.shipped import shipped_models

PARTS = ("whole", "files", "stages", "loops", "growth")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="model files to time besides the shipped ones")
    parser.add_argument("--only", choices=PARTS, action="append", help="run this part (default: all)")
    parser.add_argument("--repeats", type=int, default=3, help="rounds to take the fastest of (3)")
    arguments = parser.parse_args()
    parts = arguments.only or PARTS
    warnings.simplefilter("ignore", periodyn.PeriodynWarning)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if "whole" in parts:
            whole_process.generated_models(folder, arguments.repeats)
        if "files" in parts:
            whole_process.files([*shipped_models().values(), *arguments.files], folder, arguments.repeats)
        if "stages" in parts:
            stages.report("Stages", [target[:3] for target in whole_process.TARGETS], folder)
        if "loops" in parts:
            inner_loops.report(folder)
        if "growth" in parts:
            stages.report("More seasons", [(41, seasons, 1) for seasons in (4, 52, 365)], folder)
            stages.report("More equations", [(size, 1, 1) for size in (41, 401, 4001)], folder, stages=4)
            inner_loops.long_simulations(folder)


if __name__ == "__main__":
    main()
