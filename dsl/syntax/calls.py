"""What `name(...)` means where it stands: a lead or lag, a function, or something of MATLAB's."""

from periodyn.dsl.expressions import FUNCTIONS, NUMERIC_FUNCTIONS, REDUCTIONS, Call, Expression, Name, Number
from periodyn.dsl.limits import MAX_SHIFT
from periodyn.dsl.syntax.mistakes import DECIMAL_POINT, missing_semicolon
from periodyn.dsl.syntax.scope import KIND_NAMES
from periodyn.dsl.syntax.tokens import Token, tokenize
from periodyn.errors import ModelError, counted, suggestion

_IN_ANY_CASE = {**FUNCTIONS, "steady_state": (1,), "diff": (1,)}
_OUTSIDE_THE_MODEL = {**NUMERIC_FUNCTIONS, **dict.fromkeys(REDUCTIONS, (1,))}
REFUSED_OPERATORS = ("adl", "pac_expectation", "pac_target_nonstationary", "var_expectation")


def read_call(head: Token, bracket: Token, arguments: tuple[Expression, ...]) -> Expression:
    scope, name = head.scope, head.text
    temporary = scope.place == "steady_state_model" and name in scope.declared.temporaries
    if name in scope.declared.symbols or temporary:
        return _shifted(head, bracket, arguments)
    function = "log" if head.word == "ln" else head.word
    if function in FUNCTIONS or (function in _IN_ANY_CASE and scope.place == "model"):
        return _counted_call(head, function, arguments, _IN_ANY_CASE[function])
    if scope.place == "statistic":
        shifted = _is_shift(arguments) and function not in _OUTSIDE_THE_MODEL
        return _shifted(head, bracket, arguments) if shifted else Call(function, arguments, head.location)
    if function in (*_IN_ANY_CASE, "expectation"):
        return _refuse_model_operator(head)
    if name == "logncdf" and scope.place == "model" and len(arguments) == 3:
        logarithm = Call("log", arguments[:1], head.location)
        return Call("normcdf", (logarithm, *arguments[1:]), head.location)
    external = name in scope.declared.external_functions
    if not external and (name in REDUCTIONS or (name in NUMERIC_FUNCTIONS and scope.place != "model")):
        return _counted_call(head, name, arguments, _OUTSIDE_THE_MODEL[name])
    if scope.place == "statement":
        return Call(name if name not in _OUTSIDE_THE_MODEL else f"{name}.m", arguments, head.location)
    if _is_shift(arguments) and not external:
        return _shifted(head, bracket, arguments)
    raise missing_semicolon(bracket) if bracket.starts_line else unknown_function(head)


def read_shift(head: Token, value: Expression) -> int:
    """The whole number of periods in `x(-1)`."""
    if not isinstance(value, Number) or not value.value.is_integer():
        raise head.error(f"'{head.text}' needs a whole number of periods", f"write it as in {head.text}(-1)")
    if abs(value.value) > MAX_SHIFT:
        raise head.error(
            f"a lead or lag of {abs(value.value):,.0f} periods is beyond the limit of {MAX_SHIFT:,}",
            "shorten it, or write the lags as a recursion",
        )
    return int(value.value)


def unknown_function(head: Token) -> ModelError:
    name, scope = head.text, head.scope
    block = f"the {scope.place} block"
    if name in scope.declared.external_functions or head.type == "FIELD":
        return head.error(
            f"external functions are not supported: {block} needs MATLAB for '{name}'",
            "write its formula out, or let the steady-state search solve for the value"
            if scope.place == "steady_state_model"
            else "write its formula out, or give the value to a parameter",
        )
    if name in NUMERIC_FUNCTIONS:
        return head.error(f"{name}() cannot be used in {block}", "assign its value to a parameter before the block")
    known = [*FUNCTIONS, *REDUCTIONS, "steady_state", *scope.declared.symbols]
    hint = suggestion(name, (word for word in known if abs(len(word) - len(name)) <= 2))
    return head.error(
        f"unknown function '{name}' in {block}",
        hint or f"external functions are not supported, so write its formula out; a product is {name}*(...)",
    )


def _refuse_model_operator(head: Token) -> Expression:
    if head.word == "expectation" and head.scope.place == "model":
        raise head.error("EXPECTATION needs a period and an expression", "write EXPECTATION(-1)(x(+1))")
    raise head.error(
        f"{head.text}() can only be used in the model block",
        "elsewhere a variable's name already stands for its steady-state or initial value",
    )


def _is_shift(arguments: tuple[Expression, ...]) -> bool:
    return len(arguments) == 1 and isinstance(arguments[0], Number) and arguments[0].value.is_integer()


def _shifted(head: Token, bracket: Token, arguments: tuple[Expression, ...]) -> Name:
    name, declared = head.text, head.scope.declared
    plain = declared.is_plain_parameter(name)
    if _is_shift(arguments) and (head.scope.place == "model" or not plain):
        shift = read_shift(head, arguments[0])
        _warn_if_season_is_meant(head, bracket, shift)
        return Name(name, 0 if plain else shift, head.location)
    if bracket.starts_line:
        raise missing_semicolon(bracket)
    what = KIND_NAMES.get(declared.kind(name) or "", "a value")
    hint = f"for a product, write {name}*(...)"
    if not plain:
        hint += f"; a lead or lag is a whole number, as in {name}(+1) or {name}(-1)"
    elif _is_shift(arguments):
        hint += "; only a parameter declared with parameters(seasonal) has leads and lags here"
    raise head.error(f"'{name}' is {what}, not a function", hint)


def _warn_if_season_is_meant(head: Token, bracket: Token, shift: int) -> None:
    """MATLAB's users write a(2) for an element."""
    name, declared = head.text, head.scope.declared
    is_seasonal = name in declared.symbols and declared.symbols[name].seasonal
    if is_seasonal and 0 < shift <= len(declared.seasons) and next(tokenize(head.scope, bracket.end)).type == "NUMBER":
        declared.warnings.append(
            f"{name}({shift}) in line {head.location.line} is the value {counted(shift, 'period')} ahead; "
            f"write {name}[{shift}] for that of season {shift}, or {name}(+{shift}) to confirm the lead"
        )


def _counted_call(head: Token, function: str, arguments: tuple[Expression, ...], counts: tuple[int, ...]) -> Call:
    if len(arguments) in counts:
        return Call(function, arguments, head.location)
    wanted = " or ".join([*map(str, counts[:-1]), counted(counts[-1], "argument")])
    hint = f"write it as in {function}({', '.join('abc'[: counts[-1]])})"
    if function in ("max", "min") and len(arguments) > 2:
        hint = f"nest the calls, as in {function}(a, {function}(b, c))"
    elif function in REDUCTIONS:
        hint = f"{function}(x) reduces x over the seasons"
    elif len(arguments) > counts[-1] and isinstance(arguments[0], Number):
        hint = DECIMAL_POINT
    raise head.error(f"{head.text}() takes {wanted}, not {len(arguments)}", hint)
