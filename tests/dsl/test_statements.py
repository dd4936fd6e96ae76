import pytest
from dsl.parsing import HEAD, MODEL, SEASONAL, name, numbers, read, statements

from periodyn.dsl.expressions import Call, Element, Number, Product, Vector
from periodyn.dsl.keywords import COMMANDS, UNREAD_BLOCKS, UNREAD_COMMANDS
from periodyn.dsl.statements import (
    Assignment,
    CalibrationBlock,
    Command,
    MatlabAssignment,
    MatlabSkipped,
    RowsBlock,
    Unsupported,
)


def test_declarations_keep_their_order_and_labels():
    program = read("""
        VAR y $Y_{t}$ (long_name='output; real', country='US'), k;  // ; a comment
        varexo_det d; varexo e;
        trend_var(growth_factor=g) A; log_trend_var(log_growth_factor=g) B;
        parameters g ${\\%}$;
        var(log, deflator=A) c; var(log_deflator=B) z; var y;
        predetermined_variables k; model_local_variable q $q$;
        Model; y = e; k = d; c = A; z = B; END;
        parameters late;
    """)
    symbols = {symbol.name: symbol for symbol in program.symbols}
    assert (program.variables, program.shocks, program.parameters) == (("y", "k", "c", "z"), ("e", "d"), ("g", "late"))
    assert (symbols["y"].tex, symbols["y"].long_name, symbols["g"].tex) == ("Y_{t}", "output; real", "{\\%}")
    assert (symbols["c"].log, symbols["c"].deflator, symbols["z"].log_deflator) == (True, name("A"), name("B"))
    assert (symbols["k"].predetermined, symbols["A"].growth) == (True, name("g"))


def test_change_type():
    program = read(HEAD + "change_type(var) a; change_type(parameters) x; x = 1; model; a = x*a(-1); end;")
    assert (program.variables, program.parameters) == (("a",), ("x", "b", "c"))


def test_names_can_be_declared_in_the_model():
    program = read("model;\n[endogenous='k'] k = rho|p*k(-1) + y;\ny|e = u|x;\nend;\nrho = 0.5;")
    assert (program.variables, program.shocks, program.parameters) == (("k", "y"), ("u",), ("rho",))


def test_model_blocks_are_joined():
    model = read("""var x y; varexo e;
        model(linear, use_dll, cutoff=1e-9, parallel_local_files=('a.m', 'b.m'));
        [name='first', Source='p. 3'] x = /* in
        place */ 0.5*x(-1)   % of
           + e;
        end;
        model; [static] y; [dynamic] y - x; end;
    """).model
    first, static, dynamic = model.equations
    assert model.linear
    assert (first.text, first.location.line) == ("x = 0.5*x(-1) + e", 3)
    assert first.tags == (("name", "first"), ("source", "p. 3"))
    assert (static.tag("static"), static.right, dynamic.tag("static")) == ("", Number(0.0), None)


def test_model_replace_swaps_equations_by_tag():
    text = "model; [name='rule'] x = e; end; model_replace('rule'); x = u; end; model_options(linear);"
    model = read(HEAD + text).model
    assert ([equation.text for equation in model.equations], model.linear) == (["x = u"], True)


def test_definitions_come_after_those_they_use():
    model = read(HEAD + "model; # p = q + r; # q = r; # r = x; p = e; end;").model
    assert [local.name for local in model.locals] == ["r", "q", "p"]


@pytest.mark.parametrize(
    ("tag", "rest", "seasons"),
    [
        ("'2'", "'1,3,4'", (1,)),
        ("2", "'3:1'", (1,)),
        ("'fall, spring'", "'1 3'", (1, 3)),
        ("'winter - summer'", "fall", (0, 1, 2)),
        ("'4:1'", "'2-3'", (0, 3)),
    ],
)
def test_season_tags(tag, rest, seasons):
    text = f"model; [season={tag}] x = e; [season={rest}] x = u; end;"
    assert read("seasons winter, spring, summer, fall;" + HEAD + text).model.equations[0].seasons == seasons


def test_blocks_of_values():
    initval, histval = statements("initval(all_values_required); x = a; e = 0; end; histval; x(-1) = 2; end;")
    assert [(each.name, each.text) for each in initval.assignments] == [("x", "x = a"), ("e", "e = 0")]
    assert (initval.options[0].name, histval.assignments[0].shift) == ("all_values_required", -1)


def test_steady_state_model_takes_temporaries_and_parameters():
    text = "seasons 2; steady_state_model; gamma = e; a = 2; end; steady_state_model; x = gamma(-1); end;"
    assignments = read(HEAD + MODEL + text).steady_state_model
    assert [each.name for each in assignments] == ["gamma", "a", "x"]
    assert assignments[-1].value == name("gamma", -1)


def moments(block):
    return [(entry.kind, *entry.names, entry.value.value) for entry in block.entries]


def test_every_form_of_shock_moment():
    one, two = statements("shocks; var e; stderr 1; var u = 2; var e, u = 3; end; shocks; corr e, u = -1; end;")
    assert moments(one) == [("stderr", "e", 1), ("variance", "u", 2), ("covariance", "e", "u", 3)]
    assert moments(two) == [("correlation", "e", "u", -1)]


def test_shock_paths():
    (block,) = statements("mshocks; var e; periods 1 2:3, 5 7:8; values 1 -2, (a*b) [3 4]; end;")
    product = Product((name("a"), name("b")), (False, False))
    assert block.entries[0].periods == ((1, 1), (2, 3), (5, 5), (7, 8))
    assert block.entries[0].values == (*numbers(1, -2), product, Vector(numbers(3, 4), None))


@pytest.mark.parametrize("matrix", ["[1 -2; 3]", "[1;\n -2, (3);]"])
def test_sigma_e_is_either_triangle(matrix):
    (block,) = statements(f"Sigma_e = {matrix};")
    assert moments(block) == [("variance", "e", 1), ("covariance", "e", "u", -2), ("variance", "u", 3)]


def test_a_declared_sigma_e_is_a_parameter():
    assert isinstance(statements("parameters sigma_e; sigma_e = 1;")[0], Assignment)


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("", True),
        ("=false", False),
        ("=-1.e3", -1000.0),
        ("=Inf", float("inf")),
        ("=word", "word"),
        ("='a, b'", "a, b"),
        ("=../data/us.xlsx", "../data/us.xlsx"),
        ("=2019_data", "2019_data"),
        ("=1990Q1", "1990Q1"),
        ("=B2:D9", "B2:D9"),
        ("=(e)", ("e",)),
        ("=(e u, x)", ("e", "u", "x")),
        ("=[1 -2]", (1.0, -2.0)),
        ("=[1:3 8]", (1.0, 2.0, 3.0, 8.0)),
        ("=2:4", (2.0, 3.0, 4.0)),
        ("=[]", ()),
        ("=('MaxIter', 20, 'Tol', 1e-3)", ("MaxIter", 20.0, "Tol", 0.001)),
        ("=[[1, 2], [3]]", ((1.0, 2.0), (3.0,))),
        ("=(a)/2", Product((name("a"), Number(2.0)), (False, True))),
    ],
)
def test_option_values(written, value):
    (command,) = statements(f"Estimation(Option{written}, other) x;")
    assert (command.name, command.names) == ("estimation", (name("x"),))
    assert [(option.name, option.value) for option in command.options] == [("option", value), ("other", True)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("periods 200;", {"periods": 200}),
        ("periods = 200;", {"periods": 200}),
        ("resid(1);", {}),
        ("resid(non_zero);", {"non_zero": True}),
        ("save_params_and_steady_state('ss.txt');", {"filename": "ss.txt"}),
        ("set_dynare_seed(7)\n", {"seed": 7}),
        ("set_dynare_seed('mt19937ar', 7);", {"seed": ("mt19937ar", 7)}),
    ],
)
def test_commands_of_irregular_form(text, options):
    (command,) = statements(text)
    assert {option.name: option.value for option in command.options} == options


def test_no_statement_of_dynare_is_a_syntax_error():
    for word in UNREAD_BLOCKS:
        (block,) = statements(f"{word}; var x; 'a;', x(1:2), [-, +] ? ; end;")
        assert (type(block), block.name) == (Unsupported, word)
    for word in UNREAD_COMMANDS:
        assert [(type(each), each.name) for each in statements(f"{word}(a=[1 2]) 8 x^2;")] == [(Unsupported, word)]
    for word in COMMANDS - {"periods", "model_options", "model_remove", "var_remove", "external_function"}:
        assert [(type(each), each.name) for each in statements(f"{word};")] == [(Command, word)]
    assert statements("a.prior(shape=beta, mean=0.3);")[0].name == "prior"
    assert statements("endval(learnt_in=2); e += 1; end;")[0].name == "endval(learnt_in)"


def test_rows():
    (block,) = statements("""seasons 2; estimated_params;
        a[2], , 0, inf, beta_pdf; stderr e[1], 0.1; corr e, u, -1; end;""")
    assert [(row.keyword, row.fields) for row in block.rows] == [
        ("", (Element("a", 1, None), None, *numbers(0, "inf"), name("beta_pdf"))),
        ("stderr", (Element("e", 0, None), Number(0.1))),
        ("corr", (name("e"), name("u"), Number(-1.0))),
    ]


@pytest.mark.parametrize("opening", ["matched_moments", "statistics", "statistics(datafile='us.csv')"])
def test_rows_of_statistics(opening):
    (block,) = statements(f"{opening}; corr(x, x(-1)), 0.9; var(x); end;")
    assert [row.fields for row in block.rows] == [
        (Call("corr", (name("x"), name("x", -1)), None), Number(0.9)),
        (Call("var", (name("x"),), None),),
    ]


def test_rows_of_trends_and_groups():
    trends, groups = statements("observation_trends; x (a); end; shock_groups(name=g); 'a b' = e, u; end;")
    assert trends.rows[0].fields == (name("x"), name("a"))
    assert groups.rows[0].fields == (name("a b"), name("e"), name("u"))


def test_calibration():
    text = """calibration; parameters beta, alpha;
        [name='ratio'] mean(k/y(-1)) = 10; [season='1:2'] y = k[2]; [1, 2, 3, 4] = y; end;"""
    block = read(SEASONAL + text).statements[-1]
    assert block.free == (name("beta"), name("alpha"))
    assert [(target.tag("name"), target.seasons) for target in block.targets] == [
        ("ratio", None),
        (None, (0, 1)),
        (None, None),
    ]


@pytest.mark.parametrize("line", ["calibration;", "statistics;", "seasons = 4;", "data = load('f');", "data.x = 1;"])
def test_a_new_word_or_an_assigned_keyword_can_start_a_line_of_matlab(line):
    found = statements(f"{line}\nparameters late;\nfor i = 1:2\ndisp(i)\nend;\nsteady;")
    assert isinstance(found[0], MatlabSkipped | MatlabAssignment)
    assert not any(isinstance(each, CalibrationBlock | RowsBlock) for each in found)
    assert found[-1].name == "steady"


def test_matlab_runs_to_the_end_of_its_line():
    found = statements("a = 1; q = 2; b = 3;\nc = q;")
    assert [each.name for each in found if isinstance(each, Assignment)] == ["a", "c"]


@pytest.mark.parametrize("ending", ["end;", ""])
def test_verbatim_holds_only_matlab(ending):
    (found,) = statements(f"verbatim;\na = 2;\n{ending}")
    assert isinstance(found, MatlabAssignment)


def digest(old, new):
    assert old in SEASONAL
    return read(SEASONAL.replace(old, new, 1)).model_digest


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("fall", "autumn"),
        ("var y k", "var k y"),
        ("var y k", "var y $Y$ k"),
        ("var y k;", "var y k; predetermined_variables k;"),
        ("model;", "model(linear);"),
        ("model;", "\nmodel;"),
        ("k(-1);", "k(-2);"),
        ("'capital'", "'stock'"),
        ("y = 0;", "y = 1;"),
        ("steady;", "parameters late;"),
    ],
)
def test_the_digest_follows_all_that_is_compiled(old, new):
    assert digest(old, new) != digest(old, old)


@pytest.mark.parametrize(
    ("old", "new"), [("0.99", "0.5^2"), ("k = 1", "k = 2"), ("0.04", "1"), ("steady;", "check;\n\nrho = 0;")]
)
def test_the_digest_ignores_values_and_commands(old, new):
    assert digest(old, new) == digest(old, old)
