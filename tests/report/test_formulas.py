import math
import random
import re
from xml.etree import ElementTree

import pytest

import periodyn
from periodyn.report.formulas.latex import escaped, latex
from periodyn.report.formulas.layout import Layout
from periodyn.report.formulas.mathml import mathml
from periodyn.report.formulas.tex_names import read_tex_name


def boxes(declarations, equations, static=False):
    program = periodyn.loads(f"{declarations} model; {equations} end;")._file.program
    return [Layout.of(program, static).statement(equation) for equation in program.model.equations]


def tex(declarations, equation, static=False):
    return latex(boxes(declarations, equation, static)[0]).replace(" ", "")


def parsed(box):
    return ElementTree.fromstring(f"<p>{str(mathml(box)).replace('<wbr>', '')}</p>")


def as_read(node):
    """The Python that a reader would take the MathML to mean. A row groups nothing that is not drawn."""
    parts = [as_read(child) for child in node]
    match node.tag:
        case "mfrac":
            return f"(({parts[0]})/({parts[1]}))"
        case "msup":
            return f"{parts[0]}**({parts[1]})"
        case "msqrt":
            return f"sqrt({''.join(parts)})"
        case "msub":
            return parts[0]
    return "".join(parts) + (node.text or "").translate(str.maketrans("−⋅\u2062[]", "-**()"))


def random_expression(rng, depth):
    if depth == 0:
        return rng.choice(["a", "b", "c", "2", "0.5", "3e-5", "(-2)"])
    x, y, z = (random_expression(rng, rng.choice([0, depth - 1, depth - 1])) for _ in range(3))
    shapes = ["({x}+{y}-{z})", "({x}-{y})", "(-{x})", "({x}*{y}/{z})", "({x}/{y}*{z})", "({x}/{y}/{z})"]
    shapes += ["({x}*{y})", "({x}^2)", "(b^cos({x}))", "((a^b)^c)", "sqrt(1+{x}^2)", "(cos({x})^2)"]
    return rng.choice(shapes).format(x=x, y=y, z=z)


def test_a_typeset_equation_reads_as_the_value_of_its_source():
    rng = random.Random(1)
    sources = [random_expression(rng, 4) for _ in range(150)]
    names = " ".join(f"x{index}" for index in range(len(sources)))
    equations = "".join(f"x{index} = {source};" for index, source in enumerate(sources))
    values = {"a": 1.3, "b": 0.7, "c": 2.9, "cos": math.cos, "sqrt": math.sqrt}
    checked = 0
    for source, box in zip(sources, boxes(f"var {names}; parameters a b c;", equations), strict=True):
        try:
            expected = eval(source.replace("^", "**"), values)
        except ZeroDivisionError:
            continue
        assert eval(as_read(parsed(box)).split("=")[1], values) == pytest.approx(expected, rel=1e-5), source
        checked += 1
    assert checked > 130


@pytest.mark.parametrize(
    ("declarations", "equation", "expected"),
    [
        ("var k; parameters alpha;", "k = k(-1)^alpha;", r"k_{t}=k_{t-1}^{\alpha}"),
        ("var y; varexo e; parameters rho_y;", "y = rho_y*y(+2) + e;", r"y_{t}=\rho_{y}\,y_{t+2}+e_{t}"),
        ("var y;", "y = 2*3/steady_state(y);", r"y_{t}=\frac{2\cdot3}{\bar{y}}"),
        ("var y;", "y = EXPECTATION(-1)(y);", r"y_{t}=\operatorname{E}_{t-1}\left[y_{t}\right]"),
        ("var US_GDP;", "US_GDP = 1e-7;", r"\mathit{US\_GDP}_{t}=10^{-7}"),
        (r"var r $r^{\star}$;", "r = r(-1)^2;", r"r^{\star}_{t}=\left(r^{\star}_{t-1}\right)^{2}"),
        (r"var e ${\varepsilon_a}$;", "e = 0;", r"\varepsilon_{a,t}=0"),
        ("var y $Y_t$;", "y = y(+1);", "Y_{t}=Y_{t+1}"),
        (r"var y $\mine{y}$;", "y = 0;", r"{{}\mine{y}}_{t}=0"),
        (r"var s $r-\pi$;", "2*s = 0;", r"2\,\left({r-\pi}\right)_{t}=0"),
        ("var c1; parameters c_1;", "c1 = c_1;", r"\mathit{c1}_{t}=\mathit{c\_1}"),
        ("var k; parameters k_t;", "k = k_t;", r"k_{t}=\mathit{k\_t}"),
    ],
)
def test_notation(declarations, equation, expected):
    assert tex(declarations, equation) == expected


def test_seasons_are_marked_and_the_static_model_keeps_them():
    model = ("seasons dry wet; var y; parameters(seasonal) a;", "y = a(+1)*y(-1) + a[wet];")
    assert tex(*model) == r"y_{t}=a_{s(t+1)}\,y_{t-1}+a_{s=\text{wet}}"
    assert tex(*model, static=True) == r"y_{s}=a_{s+1}\,y_{s-1}+a_{s=\text{wet}}"
    assert tex("var y;", "y = y(-1)/2;", static=True) == r"y=\frac{y}{2}"


@pytest.mark.parametrize(
    ("source", "shown"),
    [(r"\hat{\pi}^{ann}", "πˆtann"), (r"\mathbb{R}", "ℝt"), (r"x_{\text{a b}}", "xa b,t"), ("<b>", "<b>t")],
)
def test_tex_names_in_the_page(source, shown):
    (box,) = boxes(f"var y ${source}$;", "y = 0;")
    assert "".join(parsed(box).itertext()) == f"{shown}=0"


@pytest.mark.parametrize("source", [r"\href{a}{b}", "{x", "x}", "x^", r"\frac{a}", "", "x & y", "{" * 500])
def test_other_tex_is_not_read(source):
    assert read_tex_name(source) is None


def test_a_long_equation_can_wrap():
    (box,) = boxes("var y;", f"y = 2*({'+'.join(f'y(-{lag})' for lag in range(1, 41))})/3;")
    assert max(len("".join(piece.itertext())) for piece in parsed(box)) < 20


def test_the_deepest_expression_is_typeset():
    page = periodyn.loads(f"var y; model; y = {'exp(' * 190}y{')' * 190}; end;")._repr_html_()
    assert page.count("<mtext>exp</mtext>") == 190


def test_plain_text_leaves_nothing_for_latex_to_act_on():
    text = escaped("[a] \\x{b} 5% & $c_d^e$ #1 ~ -- π\n\nend")
    assert not re.search(
        r"[\\%&$_^#~\n]|--|^\[", re.sub(r"\\(?:text[a-z]+\{\}|ensuremath\{\\pi\}|[%&$_#{}])", "", text)
    )
