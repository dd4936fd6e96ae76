"""What is recorded at each point of a sweep: statistics as text, and any function of the solution."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from periodyn.api.model import Model
from periodyn.api.solution import Solution
from periodyn.errors import UsageError
from periodyn.features.statistics.subjects import of_solution
from periodyn.features.statistics.tables import measure_statistics
from periodyn.features.statistics.texts import Written, names_in_texts, parse

Output: TypeAlias = str | Callable[[Solution], Any]
Outputs: TypeAlias = Output | Sequence[Output] | Mapping[str, Output]
Measure: TypeAlias = Callable[[Solution], dict[str, float]]


def measures_of(model: Model, outputs: Outputs) -> list[Measure]:
    """One measure for each output, so that one which fails at a point leaves the others their values."""
    if isinstance(outputs, Mapping):
        labelled = [(str(label), output) for label, output in outputs.items()]
    else:
        listed = outputs if isinstance(outputs, Sequence) and not isinstance(outputs, str) else [outputs]
        labelled = [("", output) for output in listed]
    program = model._file.program
    measures: list[Measure] = []
    for label, output in labelled:
        if isinstance(output, str) and output in (*program.variables, *program.parameters):
            measures.append(partial(_level, label or output, output))
        elif isinstance(output, str):
            texts = {label or output: output}
            (written,) = parse(texts, program.seasons)
            measures.append(partial(_statistic, written, names_in_texts(texts)))
        elif callable(output):
            measures.append(partial(_called, label, output))
        else:
            hint = 'write a statistic such as "std(y)", or a function of the solution'
            raise UsageError(f"{output!r} cannot be an output", hint=hint)
    return measures


def _level(label: str, name: str, solution: Solution) -> dict[str, float]:
    """A variable's steady state, or a parameter as it was calibrated; by season, where it can differ."""
    program, solved = solution._program, solution._perturbation
    if name in program.variables:
        year, is_seasonal = solved.linear.steady[:, program.variables.index(name)], True
    else:
        year = solved.steady.parameters[:, program.parameters.index(name)]
        is_seasonal = any(symbol.seasonal for symbol in program.symbols if symbol.name == name)
    if len(year) == 1 or not is_seasonal:
        return {label: float(year[0])}
    return {f"{label}[{season}]": float(value) for season, value in zip(program.seasons, year, strict=True)}


def _statistic(written: Written, names: Sequence[str], solution: Solution) -> dict[str, float]:
    subject = of_solution(solution._program, solution._perturbation, names, None)
    found = measure_statistics(subject, [written], by_season=False, seasonal_means=True)
    return {written.label: float(found.measured.values[0])}


def _called(label: str, function: Callable[[Solution], Any], solution: Solution) -> dict[str, float]:
    name = getattr(function, "__name__", "")
    numbers = _flattened(function(solution), (label,) if label else ())
    return {" ".join(path) or (name if name.isidentifier() else "value"): number for path, number in numbers}


def _flattened(result: Any, path: tuple[str, ...]) -> list[tuple[tuple[str, ...], float]]:
    """The numbers in a number, dictionary, Series, DataFrame or list, with the labels that lead to each."""
    if isinstance(result, Real | np.bool_) or (isinstance(result, np.ndarray) and not result.ndim):
        return [(path, float(result))]
    if list(getattr(result, "columns", ())) == ["value"]:
        result = result["value"]
    if hasattr(result, "items"):
        parts = result.items()
    elif isinstance(result, list | tuple | np.ndarray):
        parts = enumerate(result, 1)
    else:
        hint = "return a number, or a dictionary, list, Series or DataFrame of numbers"
        raise UsageError(f"an output function returned {result!r}", hint=hint)
    return [
        entry
        for key, part in parts
        for entry in _flattened(part, (*path, *map(str, key if isinstance(key, tuple) else [key])))
    ]
