"""Time periodyn beside Dynare, and at growing sizes. Needs Octave and Dynare, on Linux."""

import argparse
import compileall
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
    parts, repeats = arguments.only or PARTS, arguments.repeats
    warnings.simplefilter("ignore", periodyn.PeriodynWarning)
    # An editable install has no bytecode yet, and would be timed compiling itself.
    for layer in ("dsl", "compiler", "runtime", "periodyn"):
        compileall.compile_dir(Path(__file__).resolve().parent.parent / layer, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if "whole" in parts:
            whole_process.generated_models(folder, repeats)
        if "files" in parts:
            whole_process.files([*shipped_models().values(), *arguments.files], folder, repeats)
        if "stages" in parts:
            stages.report("Stages", [target[:3] for target in whole_process.TARGETS], folder, repeats)
            stages.libraries(folder, repeats)
        if "loops" in parts:
            inner_loops.report(folder)
        if "growth" in parts:
            stages.report("More seasons", [(41, seasons, 1) for seasons in (4, 52, 365)], folder, repeats)
            stages.report("More equations", [(size, 1, 1) for size in (41, 401, 4001)], folder, repeats, stages=4)
            inner_loops.long_simulations(folder)


if __name__ == "__main__":
    main()
