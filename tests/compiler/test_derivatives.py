"""The generated derivatives against sympy.diff, and the functions against the interpreter's."""

import itertools
import random

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose

import periodyn
from periodyn.dsl.expressions import FUNCTIONS, NUMERIC_FUNCTIONS

X, Y, Z, P = SYMBOLS = sympy.symbols("x y z p", positive=True)
POINT = dict(zip(SYMBOLS, (0.4, 0.7, 0.55, 1.3), strict=True))
SMOOTH = {
    **{name: getattr(sympy, name) for name in "exp log sqrt cbrt sin cos tan sinh cosh tanh erf erfc".split()},
    **{name: getattr(sympy, name) for name in "asin acos atan asinh atanh".split()},
    "log10": lambda a: sympy.log(a, 10),
    "normcdf": lambda a: (1 + sympy.erf(a / sympy.sqrt(2))) / 2,
    "normpdf": lambda a: sympy.exp(-(a**2) / 2) / sympy.sqrt(2 * sympy.pi),
}


def check(text, truth, order=3, point=POINT):
    """x, y and z of the sympy expression stand for v(-1), v and v(+1)."""
    for name, dated in (("X", "v(-1)"), ("Y", "v"), ("Z", "v(+1)")):
        text = text.replace(name, dated)
    module = {"__name__": "generated"}
    exec(periodyn.loads(f"var v; parameters p; p = 1; model; v*0 + {text}; end;").to_python(order), module)
    arguments = [[point[X]], [point[Y]], [point[Z]], [], [0], [point[P]]]
    assert_allclose(module["residuals"](*arguments), float(truth.subs(point)), rtol=1e-12, atol=1e-14)
    for degree, name in enumerate(("jacobian", "hessian", "third_derivatives")[:order], 1):
        found = dict(zip(module[f"{name.upper()}_ENTRIES"], module[name](*arguments), strict=True))
        for columns in itertools.combinations_with_replacement(range(3), degree):
            expected = float(sympy.diff(truth, *(SYMBOLS[column] for column in columns)).subs(point))
            assert found.pop((0, *columns), 0) == pytest.approx(expected, rel=1e-9, abs=1e-11)
        assert not found


@pytest.mark.parametrize("name", SMOOTH)
def test_each_smooth_function(name):
    check(f"{name}(X*Y)", SMOOTH[name](X * Y))


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("X^Y - Z^p", X**Y - Z**P),
        ("-X^2/-Y^-3 - (Z - (X - Y))", X**2 * Y**3 - (Z - (X - Y))),
        ("X/(Y/Z)/3 + (-2)^2*Y + 2^(-Z)", X * Z / Y / 3 + 4 * Y + 2**-Z),
        ("log(X) - log(Y*Z) - log(p)", sympy.log(X / (Y * Z * P))),
        ("acosh(1 + Y)", sympy.acosh(1 + Y)),
        ("max(X^2, Y^3) + min(X^2, Z^2) + abs(X - Y)^3*sign(-Z)", Y**3 + X**2 - (Y - X) ** 3),
        ("(X < Y)*Z^2 + (X >= Y)*Y - (Z != Z) - (p == p)", Z**2 - 1),
        ("normcdf(X, Y, p) + normpdf(Z, p, Y)", SMOOTH["normcdf"]((X - Y) / P) + SMOOTH["normpdf"]((Z - P) / Y) / Y),
        ("diff(Y^2)", Y**2 - X**2),
    ],
)
def test_operators_and_kinks(text, truth):
    check(text, truth)


@pytest.mark.parametrize("exponent", [1, 2, 3])
def test_a_whole_power_of_zero_has_finite_derivatives(exponent):
    check("Y^p", Y**exponent, point={**POINT, Y: 0.0, P: exponent})


def random_expression(rng, depth):
    if depth == 0:
        return rng.choice([("X", X), ("Y", Y), ("Z", Z), ("p", P), ("2", sympy.Integer(2)), ("1", sympy.Integer(1))])
    (a, left), (b, right) = (random_expression(rng, rng.randrange(depth)) for _ in range(2))
    return rng.choice(
        [
            (f"({a} + {b})", left + right),
            (f"({a} - {b})", left - right),
            (f"(-{a}*{b})", -left * right),
            (f"({a}/(3 + {b}^2))", left / (3 + right**2)),
            (f"((1 + {a}^2)^(-{b}))", (1 + left**2) ** -right),
            (f"(sin({a})*{a})", sympy.sin(left) * left),
        ]
    )


@pytest.mark.parametrize("seed", range(25))
def test_random_expressions(seed):
    text, truth = random_expression(random.Random(seed), 4)
    check(f"Y + {text}", Y + truth, order=2)


def test_every_function_means_the_same_in_assignments_and_in_generated_code():
    calls = [
        f"{name}({', '.join(['3*a' if name in ('acosh', 'factorial') else 'a', 'b', 'b'][:count])})"
        for name, counts in (FUNCTIONS | NUMERIC_FUNCTIONS).items()
        for count in counts
    ] + ["round(-2.5*b/b)", "mod(-7, b)", "mod(a, 0)", "rem(-7, b)", "nthroot(-8, b)"]
    names = [f"v{index}" for index in range(len(calls))]
    parameters = periodyn.loads(
        f"var x; parameters a b {' '.join(names)} {' '.join(f'compiled_{name}' for name in names)};\na = 2/3; b = 3;\n"
        + "".join(f"{name} = {call};\n" for name, call in zip(names, calls, strict=True))
        + "model; x = 0; end; steady_state_model; x = 0;\n"
        + "".join(f"compiled_{name} = {call};\n" for name, call in zip(names, calls, strict=True))
        + "end;"
    ).parameters.iloc[0]
    assert np.isfinite(parameters).all()
    assert_allclose(parameters[names], parameters[[f"compiled_{name}" for name in names]], rtol=1e-14)
    assert_allclose(parameters[names[-5:]], [-3, 2, 2 / 3, -1, -2])
