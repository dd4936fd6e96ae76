"""What a generated module does when it is run as a script."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from periodyn.cli import options
from periodyn.cli.delivery import deliver
from periodyn.cli.main import guarded
from periodyn.cli.parser import Parser
from periodyn.generated import script_inputs
from periodyn.results.overview import overview
from periodyn.results.selection import Selection
from periodyn.runtime.model import CompiledModel
from periodyn.runtime.solve.perturbation import solve


def run_generated(namespace: Mapping[str, Any]) -> int:
    """Solve the model of a generated module, given its globals, and print the result; gives the exit status."""

    def work() -> None:
        parser = Parser(description=f"Solve the model of {namespace['SOURCE']}.")
        options.add_output(parser)
        parser.set_defaults(verb="solve", file=namespace["SOURCE"])
        arguments, model = parser.read(sys.argv[1:]), CompiledModel(namespace)
        solution = solve(model, script_inputs(model, namespace), model.order)
        variables = Selection(model.variables, np.arange(len(model.variables)), model.variables)
        deliver(arguments, overview(solution, variables), solution.steady.notes)

    return guarded(work, wants_json="--json" in sys.argv)
