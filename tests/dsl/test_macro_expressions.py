"""Expected texts are those of Dynare 5.3's macro processor."""

import random

import pytest

from periodyn.dsl.macro.processor import expand_text
from periodyn.errors import ModelError

PRELUDE = '@#define v = [1, 2, 3]\n@#define s = "hello"\n@#define f(x) = x + v[2]\n'
VALUES = {
    "1/3": "0.333333333333333",
    "1e15": "1e+15",
    "123456789012345678": "1.23456789012346e+17",
    "1e-5": "1e-05",
    "1/0": "inf",
    "-2^2 + 2^-1": "-3.5",
    "7 - 2 - 1 + 8/2/2": "6",
    "mod(-1, 3)": "-1",
    "round(2.5) + round(-0.5) + sign(0)": "2",
    "normcdf(1, 0, 2)": "0.691462461274013",
    '["a", 1, (1, "b"), TRUE]': "[a, 1, (1, b), true]",
    "1:3+1": "[1, 2, 3, 4]",
    "[1:2]": "[[1, 2]]",
    "6:-2.1:-1": "[6, 3.9, 1.8, -0.3]",
    "0:0.1:0.3": "[0, 0.1, 0.2]",
    "1 == true": "false",
    "1 < 2 == true": "true",
    "!1 == 0": "false",
    '"a" < "b" && 1 != "a"': "true",
    "0 && unknown || 2": "true",
    "[1, 2, 2] | [2, 3, 3]": "[1, 2, 2, 3]",
    "[1, 2, 2, 5] & [5, 2, 2, 3]": "[5, 2, 2]",
    "[1, 2] | [3] & [3]": "[1, 2, 3]",
    "v - [2] + [7]": "[1, 3, 7]",
    "[1, 2] * [3] * [4]": "[(1, 3, 4), (2, 3, 4)]",
    "(1:2)^2": "[(1, 1), (1, 2), (2, 1), (2, 2)]",
    "1 in (1, 2) == true": "true",
    "[(1,), (), []]": "[(1), (), []]",
    "[s[2], s[2:3], s[1, 3]]": "[e, el, hl]",
    "[v[2:2], v[1, 3], v[3:2]]": "[2, [1, 3], []]",
    "[length(s), sum(v), isempty([]), isreal(s), isarray(v)]": "[5, 6, true, false, true]",
    "[i in 1:5 when mod(i, 2) == 0]": "[2, 4]",
    "[(j, i+1) for (i, j) in (1:2)*(1:2) when i < j]": "[(2, 2)]",
    "[f(i) for i in v]": "[3, 4, 5]",
    '(real) "1" + 2': "3",
    '(string) (3 + 4) + "}"': "7}",
    "(array) 5 + (array) (6, 7)": "[5, 6, 7]",
    '[(bool) -1.1, (bool) "false", (real) [5.5], (tuple) [3.3]]': "[true, false, 5.5, (3.3)]",
    "[defined(v), defined(w)]": "[true, false]",
}


@pytest.mark.parametrize("expression", VALUES)
def test_value(expression):
    assert expand_text(PRELUDE + "@{" + expression + "}").text == VALUES[expression]


@pytest.mark.parametrize(
    ("expression", "message", "column"),
    [
        ("1 + vv", "did you mean 'v'", 7),
        ("s + 1", "cannot join the string", 3),
        ("true + 1", "cannot join the boolean", 3),
        ("v[4]", "has no element 4", 3),
        ("v[1.5]", "whole number", 3),
        ("v(1)", r"v\[...\]", 3),
        ("2^3^2", r"\(a\^b\)\^c", 6),
        ("s == 'a'", "double quotes", 8),
        ("1 +", "incomplete", 6),
        ("1 + f(s)", "in the macro function 'f'", 7),
        ("f(1, 2)", "takes 1 argument", 3),
        ("log(-1)", "not a finite number", 3),
        ("(real) v", "cannot be converted", 3),
        ("1:1e12", "limit", 3),
        ("v^40", "limit", 3),
    ],
)
def test_error(expression, message, column):
    with pytest.raises(ModelError, match=message) as caught:
        expand_text(PRELUDE + "@{" + expression + "}")
    assert caught.value.location[1:3] == (4, column)


def test_long_sums_are_ordinary_and_deep_nesting_is_refused():
    assert expand_text("@{" + "+".join(["1"] * 3000) + "}").text == "3000"
    with pytest.raises(ModelError, match="nested"):
        expand_text("@{" + "[" * 3000 + "]" * 3000 + "}")


def test_mutated_expressions_give_text_or_our_error():
    generator = random.Random(1)
    pieces = [*'()[],:^*-!"', "inf", "nan", "0", "1e308", " in ", " for ", " when ", "v", "s", "f", "(bool)"]
    outcomes = set()
    for expression in list(VALUES) * 30:
        cut = generator.randrange(len(expression))
        mutated = expression[:cut] + generator.choice(pieces) + expression[cut + generator.randrange(3) :]
        try:
            outcomes.add(type(expand_text(PRELUDE + "@{" + mutated + "}").text))
        except ModelError as error:
            assert error.location.line == 4
            outcomes.add(ModelError)
    assert outcomes == {str, ModelError}
