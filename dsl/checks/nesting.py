"""Refuses expressions too deep for the recursive passes that follow the parser."""

from collections.abc import Mapping

from periodyn.dsl.expressions import Expression, Name, children
from periodyn.dsl.limits import MAX_NESTING
from periodyn.errors import Location, ModelError


def check_nesting(root: Expression, location: Location, local_depths: Mapping[str, int] | None = None) -> int:
    """The number of levels below the root, counting those of the `#` definitions that it uses."""
    level, depth, deepest = [root], 0, 0
    while level:
        through_locals = 0
        if local_depths:
            used = (node.name for node in level if isinstance(node, Name) and node.name in local_depths)
            through_locals = max((local_depths[name] + 1 for name in used), default=0)
        deepest = max(deepest, depth + through_locals)
        if deepest > MAX_NESTING:
            counting = ", counting the # definitions that it uses" if through_locals else ""
            raise ModelError(
                f"this expression is nested more than {MAX_NESTING} levels deep{counting}",
                location,
                "give an inner part a variable or parameter of its own",
            )
        level = [child for node in level for child in children(node)]
        depth += 1
    return deepest
