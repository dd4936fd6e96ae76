import math
import operator
import random

import numpy as np
import pytest
from scipy.io import savemat

from periodyn.dsl.expressions import Call, Comparison, Element, Name, Number, Power, Product, Sum, Vector
from periodyn.dsl.matlab.reader import MatlabReader
from periodyn.dsl.matlab.steady_state_file import steady_state_file
from periodyn.dsl.source.text import SourceText
from periodyn.dsl.statements import MatlabAssignment, MatlabControl, MatlabSkipped
from periodyn.errors import ModelError

PARAMETERS = {"alpha": 0.25, "beta": 0.5}
ANY = ("*",)
NOTHING = ((), (), ())
EVERYTHING = (ANY, ANY, ("covariance", "options", "paths", "values"))
OPERATIONS = {
    "<": operator.lt,
    ">": operator.gt,
    "==": operator.eq,
    "!=": operator.ne,
    "and": np.logical_and,
    "or": np.logical_or,
    "not": np.logical_not,
    "exp": np.exp,
    "max": np.maximum,
}


def read(text, folder=None):
    reader = MatlabReader(SourceText.plain(text, "m.mod", folder), list(PARAMETERS), {*PARAMETERS, "y", "e"})
    records, offset = [], 0
    while offset < len(text):
        line, offset = reader.read(offset)
        records += line
    return records


def taint(text, folder=None):
    last = read(text, folder)[-1]
    return last.workspace, last.parameters, last.settings


def value(node, workspace):
    match node:
        case Number(number):
            return number
        case Name(name):
            return workspace[name]
        case Element(name, position):
            return workspace[name][position]
        case Vector(items):
            return np.array([value(item, workspace) for item in items])
        case Sum(terms, negated):
            return sum(value(term, workspace) * (-1) ** n for term, n in zip(terms, negated, strict=True))
        case Product(factors, inverted):
            return math.prod(value(f, workspace) ** (-1) ** i for f, i in zip(factors, inverted, strict=True))
        case Power(base, exponent):
            return value(base, workspace) ** value(exponent, workspace)
        case Call("parameter", (Name(name),)):
            return PARAMETERS[name]
        case Comparison(sign, left, right):
            return 1.0 * OPERATIONS[sign](value(left, workspace), value(right, workspace))
    return 1.0 * OPERATIONS[node.function](*(value(argument, workspace) for argument in node.arguments))


VALUES = {
    "x = -2^2": -4,
    "x = 2^3^2": 64,
    "x = 2^-1*4": 2,
    "x = 8/2/2 - 1 - 1": 0,
    "x = 1d1 + .5 + 2.^2 + 1./4": 14.75,
    "x = ~0 + 1": 2,
    "x = 3 > 2 > 1": 0,
    "x = 1 || 0 && 0": 1,
    "x = 1 ~= 2 & 2 == 2": 1,
    "x = 1 + ... the rest\n 2 % comment": 3,
    "a = 2; b = a', x = max(a, b + exp(0)) /* c\n */ + 1; // d": 4,
    "x = [1 -2]": [1, -2],
    "x = [1 - 2]": -1,
    "a = 3; x = [a (1) a' -a]": [3, 1, 3, -3],
    "x = [1;\n 2 % second\n 3]'": [1, 2, 3],
    "x = 0.5.^(0:2) * 4": [4, 2, 1],
    "x = [zeros(2, 1); 3] + ones(3, 1)": [1, 1, 4],
    "x = 5:-2:0": [5, 3, 1],
    "v = [4 5 6]; x = v(2) + mean([1, 2]) + sum([1 2]) * prod([2 3])": 24.5,
    "x = M_.params(2) + get_param_by_name('alpha')": 0.75,
}


@pytest.mark.parametrize("text", VALUES)
def test_arithmetic_is_matlabs(text):
    workspace = {}
    for record in read(text):
        workspace[record.name] = value(record.value, workspace)
    assert workspace["x"] == pytest.approx(VALUES[text])


@pytest.mark.parametrize(
    "text",
    [
        "v = [1 2]; x = v * v'",
        "v = [1 2]; x = v + v'",
        "v = [1 2]; x = 1 / v",
        "v = [1 2]; x = 2^v",
        "v = [1 2]; x = max(v)",
        "v = [1 2]; if c, v = v'; end, x = v .* [1 2]",
        "gamma = 3; x = gamma(1)",
        "x = [1 2; 3 4]",
        "x = 2i",
        "x = 'it''s % no comment'",
        "x = 2015Q3:2016Q4",
        "x = oo_.mean(1)",
        "x = roots([1 2 3])",
        "x = y_e(1) + y(2) + unseen(2:end)",
        "x = fzero(@(k) k^2 - alpha, 1)",
        "x = load('file.mat')",
        "x(2).a = 1",
        "x += 1",
        "[x, ~] = size(1)",
        "load file x",
        "load x.txt",
        "clear x",
        "eval('x = 1;')",
        "load file; x = coefficients(3)",
    ],
)
def test_only_the_target_is_tainted(text):
    assert taint(text) == (("x",), (), ())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("close all", NOTHING),
        ("clc; hold on % plot", NOTHING),
        ("addpath C:\\tools\\matlab", NOTHING),
        ("fprintf('%d // x = 1\\n', ...\n alpha')", NOTHING),
        ("figure; plot(oo_.irfs.y_e, 'r'); save results.mat", NOTHING),
        ("oo_.irfs = []", NOTHING),
        ("clear all", (ANY, (), ())),
        ("load file", (ANY, (), ())),
        ("eval(['x' num2str(1) ' = 2;'])", (ANY, (), ())),
        ("set_param_value('beta', rand)", (("beta",), ("beta",), ())),
        ("set_param_value(name, 1)", (("alpha", "beta"), ANY, ())),
        ("f = @(v) set_param_value('beta', v); f(1)", (("beta",), ("beta",), ())),
        ("M_.params(k) = 1", (("alpha", "beta"), ANY, ())),
        ("M_.Sigma_e(1, 1) = 1", ((), (), ("covariance",))),
        ("oo_.steady_state(1) = 1", ((), (), ("values",))),
        ("oo_.exo_simul(2, :) = 1", ((), (), ("paths",))),
        ("options_ = saved", ((), (), ("options",))),
        ("[info, oo_, options_, M_] = stoch_simul(M_, options_, oo_, [])", (("info",), (), ("values",))),
        ("M_ = saved", (("alpha", "beta"), *EVERYTHING[1:])),
        ("load old_results", EVERYTHING),
        ("my_script", EVERYTHING),
        ("x = my_function(1)", EVERYTHING),
        ("clear; x = my_function(1)", EVERYTHING),
        ("disp(my_function(1))", EVERYTHING),
        ("x = fsolve('my_function', 1)", EVERYTHING),
        ("eval(code)", EVERYTHING),
    ],
)
def test_taint(text, expected):
    assert taint(text) == expected


@pytest.mark.parametrize(
    "target",
    [
        "set_param_value('beta', 2)",
        "M_.params(2) = 2",
        "M_.params(strmatch('beta', M_.param_names, 'exact')) = 2",
        "M_.params(strcmp(M_.param_names, 'beta')) = 2",
    ],
)
def test_setting_a_parameter(target):
    record, *copies = read(target)
    assert (record.target, record.name, record.value) == ("parameter", "beta", Number(2))
    expected = [("workspace", "beta", PARAMETERS["beta"])] if "set_param_value" in target else []
    assert [(copy.target, copy.name, value(copy.value, {})) for copy in copies] == expected


def test_options():
    text = "options_.a=-1; options_.b.c=true; options_.d='x'; options_.e=[6 32]; options_.f(2)=1; options_.g={}"
    expected = {"a": -1, "b.c": True, "d": "x", "e": (6, 32), "f": None, "g": None}
    assert {option.name: option.value for option in read(text)} == expected


def test_control_flow():
    records = read("if (a > 1) b = 1; elseif isempty(a), error('no'), else\nfor k = 1:2 b = k; end\nend;")
    kinds = [record.kind if isinstance(record, MatlabControl) else type(record) for record in records]
    assert kinds[:5] == ["if", MatlabAssignment, "elseif", "return", "else"]
    assert kinds[5:] == ["open", MatlabAssignment, "end", "end"]
    assert value(records[0].condition, {"a": 2}) == 1 and records[2].condition is None
    assert list(value(records[5].counter.value, {})) == [1, 2]


def test_a_verbatim_block_has_block_comments():
    text = "a = 1;\n%{\nb = 2;\n%}\nc = 3; d = 4;"
    records = MatlabReader(SourceText.plain(text, "m.mod"), []).read_span(0, text.index(" d"))
    assert [(record.name, record.location.line) for record in records] == [("a", 1), ("c", 5)]


def test_a_script_beside_the_file_is_read_in_place(tmp_path):
    (tmp_path / "numbers.m").write_text("% values\nrho = 0.9;\n")
    (record,) = read("numbers;", tmp_path)
    assert (record.name, record.location.line, record.location.via) == ("rho", 2, ("run from m.mod:1",))


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("function r = f(a)\nlocal = a; r = g(local);\nfunction r = g(a)\nr = a;", (("x",), (), ())),
        ("function r = f(a)\nglobal z M_\nz = 1; M_.params(1) = a;", (("alpha", "x", "z"), ("alpha",), ())),
        ("function r = f(a)\nset_param_value('beta', a)", (("beta", "x"), ("beta",), ())),
        ("function r = f(a)\nevalin('base', 'q = 1')", EVERYTHING),
        ("function r = f(a\n", EVERYTHING),
    ],
)
def test_a_function_beside_the_file_is_scanned(tmp_path, code, expected):
    (tmp_path / "f.m").write_text(code)
    assert taint("x = f(1);", tmp_path) == expected


def test_a_script_that_runs_itself_ends(tmp_path):
    (tmp_path / "again.m").write_text("again\nagain\n")
    assert taint("again", tmp_path) == EVERYTHING


def test_loading_a_saved_model_structure_taints_the_parameters(tmp_path):
    savemat(tmp_path / "plain.mat", {"x": 1})
    savemat(tmp_path / "saved.mat", {"M_": {"params": [1, 2]}})
    assert taint("load plain -mat", tmp_path) == (ANY, (), ())
    assert taint("load saved", tmp_path) == EVERYTHING


LOAD = "for i = 1:M_.param_nbr\nname = M_.param_names{i};\neval([name ' = M_.params(' int2str(i) ');']);\nend\n"
STORE = "params = NaN(2, 1);\nfor i = 1:2\neval(['params(' num2str(i) ') = ' M_.param_names{i} ';'])\nend\n"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("params = M_.params; ys = M_.params(1);", ()),
        (LOAD + "y = alpha; eval(['ys(' int2str(1) ') = ' name ';']);\n" + STORE, ()),
        (LOAD + "beta = 2*alpha;\n" + STORE, ("beta",)),
        (LOAD + "load values\n" + STORE, ANY),
        (LOAD + "eval([name ' = 1;'])\n" + STORE, ANY),
        ("params = M_.params; params(1) = 2;", ("alpha",)),
        ("params = zeros(2, 1);", ANY),
        ("ys = solve_elsewhere(1);", ANY),
    ],
)
def test_steady_state_file(tmp_path, body, expected):
    source = SourceText.plain("", str(tmp_path / "m.mod"), tmp_path)
    assert steady_state_file(source, list(PARAMETERS)) is None
    header = "function [ys, params, check] = m_steadystate(ys, exo, M_, options_)\n"
    (tmp_path / "m_steadystate.m").write_text(header + body)
    assert steady_state_file(source, list(PARAMETERS)).parameters == expected


@pytest.mark.parametrize(
    ("text", "message", "column"),
    [
        ("stoch_simull(order=1);", "did you mean 'stoch_simul'", 1),
        ("parameter beta;", "did you mean 'parameters'", 1),
        ("stedy;", "did you mean 'steady'", 1),
        ("x = 0,5;", r"write 0\.5", 6),
        ("x = 1 z = 2;", "semicolon or an operator", 7),
        ("x = 1 +\n2;", "value is missing", 7),
        ("c + k = 1;", "equation belongs", 1),
        ("x = (1 + 2;\n", "never closed", 5),
        ("x = 1);", "closes no bracket", 6),
        ("disp('a);", "string is never closed", 6),
        ("clc; stoch_simul(order=1);", "start a new line", 6),
        ("set_param_value('betta', 1)", "did you mean 'beta'", 17),
        ("x = " + "(" * 300, "limit", 205),
    ],
)
def test_broken_lines(text, message, column):
    with pytest.raises(ModelError, match=message) as caught:
        read(text)
    assert caught.value.location.column == column


def test_mutated_lines_give_records_or_our_error():
    generator = random.Random(2)
    lines = [*VALUES, LOAD, STORE, "if (a) b = 1; end", "for (k = 1:2) clear k, end", "options_.a(1).b = 'c'"]
    pieces = [*"()[]{},;:'\"=@.~ \n", "...", "M_", "eval", "for ", "load ", "1e999", "()", "[]", ""]
    outcomes = set()
    for line in lines * 120:
        cut = generator.randrange(len(line))
        try:
            outcomes.update(
                map(type, read(line[:cut] + generator.choice(pieces) + line[cut + generator.randrange(4) :]))
            )
        except ModelError:
            outcomes.add(ModelError)
    assert {ModelError, MatlabAssignment, MatlabSkipped} <= outcomes
