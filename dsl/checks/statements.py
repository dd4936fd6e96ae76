"""The names in everything but the model block."""

from periodyn.dsl.blocks.values import assigned_outside_block
from periodyn.dsl.checks.seasonal import check_path_value, check_seasonal_assignment, check_seasonal_value
from periodyn.dsl.expressions import Element, Name, Vector, names_in
from periodyn.dsl.statements import (
    Assignment,
    CalibrationBlock,
    Command,
    ShockMoment,
    ShockPath,
    ShocksBlock,
    Statement,
    Unsupported,
    ValuesBlock,
)
from periodyn.dsl.syntax.scope import KIND_NAMES, Declared
from periodyn.errors import ModelError, counted, suggestion

_SHOCKS = ("varexo", "varexo_det")
_VALUED = ("var", *_SHOCKS, "parameter")
_LISTS_OF_VARIABLES = ("stoch_simul", "varobs", "estimation", "calib_smoother", "forecast", "shock_decomposition")
_DYNARE_AUXILIARIES = ("AUX_", "MULT_", "LOG_")


def check_statements(statements: list[Statement], declared: Declared) -> None:
    has_epilogue = any(isinstance(each, Unsupported) and each.name == "epilogue" for each in statements)
    for statement in statements:
        match statement:
            case Assignment():
                _check_parameter_assignment(statement, declared)
            case ValuesBlock():
                _check_values(statement, declared)
            case ShocksBlock():
                _check_shocks(statement, declared)
            case CalibrationBlock():
                check_calibration(statement, declared)
            case Command() if not has_epilogue:
                _check_command(statement, declared)


def check_steady_state_model(assignments: list[Assignment], declared: Declared) -> None:
    known = set(declared.names("parameter", *_SHOCKS))
    for assignment in assignments:
        for node in names_in(assignment.value):
            if node.name not in known:
                raise _not_assigned_yet(node, assignments, declared)
        name = assignment.name
        if name in declared.symbols:
            rule = "steady_state_model assigns variables, parameters and new names; set a shock in initval"
            declared.require(name, assignment.location, ("var", "parameter"), rule)
        elif name.lower() in ("inf", "nan"):
            raise ModelError(f"'{name}' is a word of the language", assignment.location, "choose another name")
        check_seasonal_assignment(assignment, declared)
        known.add(name)


def _not_assigned_yet(node: Name | Element, assignments: list[Assignment], declared: Declared) -> ModelError:
    name = node.name
    later = next((assignment for assignment in assignments if assignment.name == name), None)
    if later is None and name not in declared.symbols:
        hint = suggestion(name, [*declared.symbols, *sorted(declared.temporaries)])
        return ModelError(
            f"unknown name '{name}'", node.location, hint or "assign it above, or declare it as a parameter"
        )
    hint = f"it is assigned on line {later.location.line}: " if later else ""
    return ModelError(
        f"'{name}' is used before steady_state_model gives it a value",
        node.location,
        f"{hint}the block runs from top to bottom, so assign it first",
    )


def _check_parameter_assignment(assignment: Assignment, declared: Declared) -> None:
    kind = declared.symbols[assignment.name].kind
    if kind != "parameter":
        raise assigned_outside_block(assignment.name, kind, assignment)
    check_seasonal_assignment(assignment, declared)


def _check_values(block: ValuesBlock, declared: Declared) -> None:
    rule = f"{block.name} gives values to declared variables and shocks; assign other names before the block"
    for assignment in block.assignments:
        declared.require(assignment.name, assignment.location, ("var", *_SHOCKS), rule)
        if assignment.shift > 0 and declared.kind(assignment.name) == "var":
            raise ModelError(
                "histval gives the periods before the first, which are 0, -1 and so on",
                assignment.location,
                f"write {assignment.name}(0) for the last of them",
            )
        check_seasonal_assignment(assignment, declared)


def _check_shocks(block: ShocksBlock, declared: Declared) -> None:
    seen: dict[frozenset[str], ShockMoment] = {}
    for entry in block.entries:
        if isinstance(entry, ShockPath):
            _check_path(entry, declared)
            continue
        for name in entry.names:
            rule = "a variance belongs to a shock declared with varexo, or to a variable's measurement error"
            declared.require(name, entry.location, ("varexo", "var"), rule)
        if len(entry.names) == 2 and (len(set(entry.names)) == 1 or len(set(map(declared.kind, entry.names))) == 2):
            hint = "name two different shocks, or two different variables"
            raise ModelError(f"there is no {entry.kind} of {' and '.join(entry.names)}", entry.location, hint)
        earlier = seen.setdefault(frozenset(entry.names), entry)
        if earlier is not entry:
            raise ModelError(
                f"this block already gives the {earlier.kind} of {' and '.join(entry.names)}, "
                f"on line {earlier.location.line}",
                entry.location,
                "keep one of the two",
            )
        check_seasonal_value(entry.value, declared)


def _check_path(path: ShockPath, declared: Declared) -> None:
    declared.require(path.name, path.location, _SHOCKS, "periods and values belong to a shock declared with varexo")
    for (first, last), value in zip(path.periods, path.values, strict=True):
        check_path_value(value, declared)
        if isinstance(value, Vector) and len(value.items) != last - first + 1:
            raise ModelError(
                f"{counted(len(value.items), 'value')} for {counted(last - first + 1, 'period')}",
                value.location,
                "give one for each period of the range, or a single value without brackets for all",
            )


def check_calibration(block: CalibrationBlock, declared: Declared) -> None:
    seen = set()
    for free in block.free:
        declared.require(free.name, free.location, ("parameter",), "calibration frees declared parameters")
        if free.name in seen:
            raise ModelError(f"'{free.name}' is listed twice", free.location, "list each free parameter once")
        seen.add(free.name)
    for target in block.targets:
        for side in (target.left, target.right):
            for node in names_in(side):
                declared.require(node.name, node.location, _VALUED, "a target uses declared variables and parameters")
            check_seasonal_value(side, declared)


def _check_command(command: Command, declared: Declared) -> None:
    kinds = ("var",) if command.name in _LISTS_OF_VARIABLES else tuple(KIND_NAMES)
    what = "variables declared with var" if command.name in _LISTS_OF_VARIABLES else "declared names"
    for node in command.names:
        if not node.name.startswith(_DYNARE_AUXILIARIES):
            declared.require(node.name, node.location, kinds, f"{command.name} lists {what}, and ends with ';'")
