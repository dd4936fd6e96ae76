"""The one-way flow of imports, and the public names that every release must keep."""

import ast
import inspect
import json
from pathlib import Path

import pytest

import periodyn

ROOT = Path(__file__).parent.parent
SHARED = {"periodyn.errors", "periodyn.version"}
ALLOWED = {"dsl": {"periodyn.dsl"}, "compiler": {"periodyn.compiler", "periodyn.dsl"}, "runtime": {"periodyn.runtime"}}
FORBIDDEN = {
    "dsl": {"sympy", "jinja2", "numpy"},
    "compiler": {"lark"},
    "runtime": {"sympy", "jinja2", "lark", "matplotlib", "pandas", "rich"},
    "periodyn": {"sympy", "jinja2", "lark"},
}


def nodes(layer):
    for path in (ROOT / layer).rglob("*.py"):
        yield from ((path, node) for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def imports(layer):
    for path, node in nodes(layer):
        if isinstance(node, ast.Import):
            yield from ((path, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield path, node.module


@pytest.mark.parametrize("layer", ALLOWED)
def test_a_layer_imports_only_those_below_it(layer):
    own = [(path, name) for path, name in imports(layer) if name.split(".")[0] == "periodyn"]
    assert own
    assert [entry for entry in own if ".".join(entry[1].split(".")[:2]) not in ALLOWED[layer] | SHARED] == []


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_a_library_stays_in_its_layer(layer):
    assert [entry for entry in imports(layer) if entry[1].split(".")[0] in FORBIDDEN[layer]] == []


def test_the_runtime_never_prints():
    assert [path for path, node in nodes("runtime") if isinstance(node, ast.Name) and node.id == "print"] == []


def arguments(function):
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in parameters]))


def public_surface():
    """Each public function, method and property, with its arguments and their defaults."""
    surface = {}
    for name in periodyn.__all__:
        value = getattr(periodyn, name)
        members = {f"{name}.{key}": item for key, item in vars(value).items()} if inspect.isclass(value) else {}
        for label, item in {name: value, **members}.items():
            if "._" not in label:
                surface[label] = arguments(item) if inspect.isfunction(item) else ""
    return surface


def test_the_public_surface_is_the_recorded_one():
    """A release may add to tests/public_surface.json, but may not rename or remove anything in it."""
    assert public_surface() == json.loads(Path(__file__).with_name("public_surface.json").read_text())
