"""The model's names, its `#` definitions, and its count of equations."""

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter

from periodyn.dsl.blocks.model import ModelDraft
from periodyn.dsl.checks.counts import check_counts
from periodyn.dsl.checks.nesting import check_nesting
from periodyn.dsl.checks.seasonal import check_element
from periodyn.dsl.expressions import FUNCTIONS, REDUCTIONS, Call, Element, Expression, Name, names_in, walk
from periodyn.dsl.keywords import RESERVED_NAMES
from periodyn.dsl.program import ModelBlock
from periodyn.dsl.statements import Assignment, MatlabAssignment, MatlabSkipped, Statement
from periodyn.dsl.syntax.scope import KIND_NAMES, Declared
from periodyn.errors import Location, ModelError, suggestion


def check_model(draft: ModelDraft, location: Location, declared: Declared, statements: list[Statement]) -> ModelBlock:
    names = ModelNames(declared, draft.locals, statements)
    definitions = _in_order_of_use(draft.locals, declared)
    for local in definitions:
        names.define(local)
    used: set[str] = set()
    for equation in draft.equations:
        for side in (equation.left, equation.right):
            used |= names.check(side, equation.location)
    for symbol in declared.symbols.values():
        for trend in (symbol.deflator, symbol.log_deflator, symbol.growth):
            if trend is not None:
                ModelNames(declared, {}, statements).check(trend, symbol.location)
    model = ModelBlock(tuple(draft.equations), definitions, draft.linear, location, draft.differenced_leads)
    check_counts(model, declared, used, statements)
    return model


def _in_order_of_use(definitions: Mapping[str, Assignment], declared: Declared) -> tuple[Assignment, ...]:
    """The order of the file, unless a definition uses a later one."""
    uses: dict[str, list[str]] = {}
    in_order = True
    for name, local in definitions.items():
        if kind := declared.kind(name):
            hint = "a # definition needs a new name: remove the declaration, or the #"
            raise ModelError(f"'{name}' is already declared as {KIND_NAMES[kind]}", local.location, hint)
        if name.lower() in (*RESERVED_NAMES, "inf", "nan"):
            raise ModelError(f"'{name}' is a word of the language", local.location, "choose another name")
        needed = [node.name for node in names_in(local.value) if node.name in definitions]
        in_order = in_order and all(other in uses for other in needed)
        uses[name] = needed
    try:
        return tuple(definitions[name] for name in (uses if in_order else TopologicalSorter(uses).static_order()))
    except CycleError as error:
        cycle = error.args[1][::-1]
        raise ModelError(
            f"'{cycle[0]}' is defined in terms of itself: {' uses '.join(cycle[:12])}",
            definitions[cycle[0]].location,
            "make one of these names a variable, with an equation",
        ) from None


class ModelNames:
    """Checks expressions of the model block. Each `#` definition is to be defined before its use."""

    def __init__(self, declared: Declared, definitions: Mapping[str, Assignment], statements: list[Statement]) -> None:
        self._declared = declared
        self._definitions = definitions
        self._statements = statements
        self._depths: dict[str, int] = {}
        self._symbols_behind: dict[str, set[str]] = {}

    def define(self, local: Assignment) -> None:
        self._symbols_behind[local.name] = self.check(local.value, local.location)
        self._depths[local.name] = check_nesting(local.value, local.location, self._depths)

    def check(self, root: Expression, location: Location) -> set[str]:
        """Check an expression, and give the declared names that it depends on."""
        symbols = self._declared.symbols
        used: set[str] = set()
        reductions, uses_locals = [], False
        for node in walk(root):
            if isinstance(node, Name) and node.name in symbols:
                used.add(node.name)
            elif isinstance(node, Name | Element):
                used |= self._behind(node)
                uses_locals = True
            elif isinstance(node, Call) and node.function in REDUCTIONS:
                reductions.append(node)
        for reduction in reductions:
            self._check_reduction(reduction)
        if uses_locals:
            check_nesting(root, location, self._depths)
        return used

    def _behind(self, node: Name | Element) -> set[str]:
        name = node.name
        if name not in self._declared.symbols and name not in self._definitions:
            raise ModelError(f"unknown name '{name}'", node.location, self._advice(name))
        if isinstance(node, Element):
            if self._declared.kind(name) != "parameter":
                raise ModelError(
                    f"'{name}' is not a parameter, so in the model block it takes no season in brackets",
                    node.location,
                    "use a lead or lag, as in x(-1), in an equation with a season tag",
                )
            check_element(name, node.location, self._declared)
            return {name}
        if node.shift:
            raise ModelError(
                f"'{name}' is a # definition, which cannot have a lead or lag",
                node.location,
                "make it a variable, or write a second definition with the leads and lags inside",
            )
        return self._symbols_behind[name]

    def _check_reduction(self, call: Call) -> None:
        for node in names_in(call):
            for name in sorted(self._symbols_behind.get(node.name, {node.name})):
                if (kind := self._declared.symbols[name].kind) != "parameter":
                    raise ModelError(
                        f"in the model block {call.function}() takes only parameters, "
                        f"and '{name}' is {KIND_NAMES[kind]}",
                        node.location,
                        f"write the lags out, as in {name} + {name}(-1) + ...",
                    )

    def _advice(self, name: str) -> str:
        if name in _matlab_variables(self._statements):
            return f"'{name}' is assigned but not declared: add it to the parameters line, above its assignment"
        if name in self._declared.temporaries:
            return f"'{name}' is known only inside steady_state_model: declare it as a parameter"
        if name.lower() in FUNCTIONS:
            return f"'{name}' is a function: write {name}(...)"
        return suggestion(name, [*self._declared.symbols, *self._definitions]) or (
            "declare it with var, varexo or parameters"
        )


def _matlab_variables(statements: list[Statement]) -> Iterable[str]:
    for statement in statements:
        if isinstance(statement, MatlabAssignment):
            yield statement.name
        elif isinstance(statement, MatlabSkipped):
            yield from statement.workspace
