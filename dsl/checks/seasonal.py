"""Lists of seasonal values, and seasons in brackets."""

from periodyn.dsl.expressions import REDUCTIONS, Call, Element, Expression, Name, Vector, children, walk
from periodyn.dsl.statements import Assignment
from periodyn.dsl.syntax.mistakes import DECIMAL_POINT
from periodyn.dsl.syntax.scope import ADD_SEASONS, Declared
from periodyn.errors import Location, ModelError, counted


def check_element(name: str, location: Location, declared: Declared) -> None:
    if declared.is_plain_parameter(name):
        raise ModelError(
            f"'{name}' is not seasonal, so it takes no season in brackets",
            location,
            f"declare it with 'parameters(seasonal) {name};'",
        )


def check_seasonal_value(root: Expression, declared: Declared) -> None:
    """Check an expression that has one value, or one for each season."""
    for node in walk(root):
        if isinstance(node, Element):
            check_element(node.name, node.location, declared)
        elif isinstance(node, Vector):
            _check_vector(node, declared)


def check_seasonal_assignment(assignment: Assignment, declared: Declared) -> None:
    name, value = assignment.name, assignment.value
    if assignment.season is not None:
        check_element(name, assignment.location, declared)
        _require_one_value(value, declared, f"one season of '{name}'", "choose a season, as in alpha[2]")
    elif declared.is_plain_parameter(name):
        hint = f"declare it with 'parameters(seasonal) {name};', or reduce the value with mean, sum or prod"
        _require_one_value(value, declared, f"'{name}' is not seasonal, so it", hint)
    check_seasonal_value(value, declared)


def check_path_value(value: Expression, declared: Declared) -> None:
    """In the path of a shock a list runs over periods, so a value by season would be read in the wrong ones."""
    _require_one_value(value, declared, "each period of a path", "choose a season, as in alpha[2]", allows_lists=True)


def _check_vector(vector: Vector, declared: Declared) -> None:
    found, wanted = len(vector.items), len(declared.seasons)
    if found != wanted:
        hint = "give one value for each season, or a single value without brackets for all"
        if declared.seasons_location is None:
            hint = ADD_SEASONS
        elif found == 2 * wanted:
            hint += f"; {DECIMAL_POINT}"
        raise ModelError(f"{counted(found, 'value')} for {counted(wanted, 'season')}", vector.location, hint)
    for item in vector.items:
        _require_one_value(item, declared, "each item of a list", "choose a season, as in alpha[2]")


def _require_one_value(
    root: Expression, declared: Declared, subject: str, hint: str, allows_lists: bool = False
) -> None:
    """Refuse a value that is plainly seasonal. Whether a variable's is shows only in its numbers."""
    pending = [root]
    while pending:
        node = pending.pop()
        if isinstance(node, Vector) and len(node.items) > 1 and not allows_lists:
            raise ModelError(f"{subject} takes one value, not a list of {len(node.items)}", node.location, hint)
        symbol = declared.symbols.get(node.name) if isinstance(node, Name) else None
        if isinstance(node, Name) and symbol and symbol.seasonal and len(declared.seasons) > 1:
            raise ModelError(
                f"{subject} takes one value, but '{node.name}' has one for each season", node.location, hint
            )
        if not (isinstance(node, Call) and node.function in REDUCTIONS):
            pending.extend(children(node))
