import math
import operator
import pickle
import random

import pytest
from dsl.parsing import HEAD, MODEL, name, numbers, read, statements

from periodyn.dsl.expressions import Call, Comparison, Element, Expectation, Name, Number, Power, Product, Sum
from periodyn.dsl.fragments import parse_model_expression, parse_statistic
from periodyn.dsl.limits import MAX_NESTING, MAX_SHIFT
from periodyn.errors import ModelError

VALUES = {"a": 1.3, "b": 0.7, "c": 2.1}
COMPARISONS = {"<": operator.lt, ">": operator.gt, "==": operator.eq, "!=": operator.ne, "<=": operator.le}


def evaluate(node):
    match node:
        case Number(value):
            return value
        case Name(word):
            return VALUES[word]
        case Sum(terms, negated):
            return sum(-evaluate(t) if minus else evaluate(t) for t, minus in zip(terms, negated, strict=True))
        case Product(factors, inverted):
            pairs = zip(factors, inverted, strict=True)
            return math.prod(1 / evaluate(f) if divides else evaluate(f) for f, divides in pairs)
        case Power(base, exponent):
            return evaluate(base) ** evaluate(exponent)
        case Comparison(sign, left, right):
            return float(COMPARISONS[sign](evaluate(left), evaluate(right)))
    raise AssertionError(node)


def value_of(text):
    return statements(f"a = {text};")[0].value


def right_side(text, before=""):
    return read(f"{HEAD}{before}model; x = {text}; end;").model.equations[0].right


@pytest.mark.parametrize(
    ("text", "from_dynare"),
    [
        ("-2^2", -4),
        ("2^-3*4", 0.5),
        ("2^-3^2", 0.001953125),
        ("2*-3", -6),
        ("--2", 2),
        ("8/4/2", 1),
        ("8-4-2", 2),
        ("1<2<3", 1),
        ("1==2<3", 1),
        ("1+1>1", 1),
        ("2.^2", 4),
        ("1d-3 + .5E+1 + 2.D0", 7.001),
        ("-Inf", -math.inf),
    ],
)
def test_precedence_and_numbers_are_dynares(text, from_dynare):
    assert evaluate(value_of(text)) == pytest.approx(from_dynare)


def random_text(rng, depth):
    def atom():
        return f"({random_text(rng, depth - 1)})" if depth and rng.random() < 0.4 else rng.choice("abc25")

    def factor():
        sign = rng.choice(["", "", "-", "+", "- -"])
        return sign + (
            f"{rng.choice('abc2')}^{rng.choice(['', '-'])}{rng.choice('abc2')}" if rng.random() < 0.3 else atom()
        )

    return factor() + "".join(
        rng.choice("+-*") + factor() if rng.random() < 0.8 else "/b" for _ in range(rng.randrange(4))
    )


def test_random_arithmetic_agrees_with_python():
    rng = random.Random(1)
    for _ in range(300):
        text = random_text(rng, 3)
        assert evaluate(value_of(text)) == pytest.approx(eval(text.replace("^", "**"), dict(VALUES)), abs=1e-9), text


@pytest.mark.parametrize(("text", "shift"), [("x(+1)", 1), ("x(1)", 1), ("x(0)", 0), ("x( - 12 )", -12)])
def test_leads_and_lags(text, shift):
    assert right_side(text) == name("x", shift)


def test_a_plain_parameter_ignores_its_lead_and_a_seasonal_one_keeps_it():
    assert right_side("a(+1)") == name("a")
    assert right_side("s(+1)", "seasons 2; parameters(seasonal) s;") == name("s", 1)


def test_operators_and_functions_are_read_in_any_case():
    assert right_side("LN(x)") == Call("log", (name("x"),), None)
    assert right_side("STEADY_STATE(x)") == Call("steady_state", (name("x"),), None)
    assert right_side("Diff(x)") == Call("diff", (name("x"),), None)
    assert right_side("expectation(-1)(x(+1))") == Expectation(-1, name("x", 1), None)


def test_the_lognormal_distribution_needs_no_matlab():
    declaration = "external_function(name=logncdf, nargs=3);"
    assert right_side("logncdf(x, a, b)", declaration) == right_side("normcdf(log(x), a, b)")


@pytest.mark.parametrize("word", ["gamma", "mean", "sum", "prod", "seasons", "calibration", "statistics", "sinh"])
def test_a_declared_name_wins_over_a_function_or_a_new_word(word):
    program = read(f"var {word};\nvarexo e;\nmodel;\n{word} = {word}(-1) + e;\nend;")
    assert program.model.equations[0].right.terms[0] == name(word, -1)
    assert statements(f"parameters\n{word};\n{word} = 2;")[0].name == word


def test_matlab_inside_a_statement_is_a_call_of_an_unknown_function():
    assert value_of("oo_.steady_state(3)") == Call("oo_.steady_state", numbers(3), None)
    assert value_of("M_.endo_nbr") == Call("M_.endo_nbr", (), None)
    assert value_of("Gamma(2)") == Call("Gamma", numbers(2), None)
    assert value_of("gamma(2)") == Call("gamma", numbers(2), None)
    assert value_of("undeclared") == name("undeclared")


@pytest.mark.parametrize("text", ["[1, -2, 3]", "[1 -2 3]", "[ 1\n -2\n (3) ]", "[1,-2,3]"])
def test_lists_take_commas_or_spaces(text):
    assert statements(f"seasons 3; parameters(seasonal) s; s = {text};")[0].value.items == numbers(1, -2, 3)


def test_a_spaced_minus_in_a_list_subtracts():
    items = statements("seasons 2; parameters(seasonal) s; s = [a - b c];")[0].value.items
    assert [evaluate(item) for item in items] == pytest.approx([0.6, 2.1])


def test_seasons_in_brackets_count_from_one_or_go_by_name():
    one, two = statements("seasons dry wet; parameters(seasonal) s; s[wet] = s[1]; a = mean(s);")
    assert (one.season, one.value) == (1, Element("s", 0, None))
    assert two.value == Call("mean", (name("s"),), None)


def test_thousands_of_terms_make_a_flat_sum():
    assert len(right_side(" + ".join(["a*x(-1)"] * 5000)).terms) == 5000
    assert len(right_side("(" * 1000 + "x" + " + a)" * 1000).terms) == 1001


def test_the_deepest_expression_can_be_pickled():
    program = read(f"{HEAD}model; x = {'exp(' * MAX_NESTING}e{')' * MAX_NESTING}; end;")
    assert pickle.loads(pickle.dumps(program)).model_digest == program.model_digest


@pytest.mark.parametrize(
    "text",
    [
        HEAD + f"model; x = {'exp(' * 3000}e{')' * 3000}; end;",
        HEAD + MODEL + f"a = {'-' * 3000}b;",
        HEAD + MODEL + f"a = {'b<' * 3000}b;",
        HEAD + MODEL + f"a = {'b^-' * 3000}b;",
        HEAD + MODEL + f"shocks; var e = {'1+2*(' * 3000}b{')' * 3000}; end;",
        HEAD + MODEL + f"steady(option={'(' * 3000}b{')' * 3000});",
        HEAD + "model; #z0 = e;" + "".join(f"#z{i + 1} = 2*z{i};" for i in range(3000)) + "x = z3000; end;",
    ],
    ids=range(7),
)
def test_deep_nesting_is_refused(text):
    with pytest.raises(ModelError, match="nest"):
        read(text)


def test_a_lag_past_the_limit_is_refused():
    assert right_side(f"x(-{MAX_SHIFT})") == name("x", -MAX_SHIFT)
    with pytest.raises(ModelError, match="beyond the limit"):
        right_side(f"x(-{MAX_SHIFT + 1})")


def test_a_statistic_takes_any_function_a_season_and_a_lag():
    filtered = Call("hp", (name("y"), Number(1600.0)), None)
    correlation = Call("corr", (Call("lag", (filtered, Number(1.0)), None), name("g", -1)), None)
    parsed = parse_statistic("corr(HP(y, 1600)(-1), g(-1))[wet]", ("dry", "wet"))
    assert parsed == Call("season", (correlation, Number(1.0)), None)


def test_an_expression_from_python_is_checked_against_the_model():
    program = read(HEAD + "model; # gap = x - a; gap = e; end;")
    assert parse_model_expression("gap/x(-1)", program) == Product((name("gap"), name("x", -1)), (False, True))
    with pytest.raises(ModelError, match=r"(?s)<utility>:1:5: error: unknown name 'gapp'.*did you mean 'gap'"):
        parse_model_expression("log(gapp)", program, "<utility>")
