import subprocess
import sys

import pytest

from periodyn.dsl.macro import evaluation
from periodyn.dsl.macro.processor import expand_text
from periodyn.errors import ModelError, UsageError


def words(text, **defines):
    return " ".join(expand_text(text, defines=defines).text.split())


@pytest.mark.parametrize(("rule", "expected"), [(1, "a"), (2, "b"), (3, "c")])
def test_branches(rule, expected):
    text = "@#if rule == 1\na\n  @# ELSEIF rule == 2 // second\nb\n@#else\nc\n@#endif"
    assert words(text, rule=rule) == expected


def test_a_branch_not_taken_is_not_evaluated():
    assert words('@#ifdef x\n@{x}\n@#include "none"\n@#elseif !defined(y)\nno\n@#endif') == "no"


def test_loops():
    text = '@#for (a, b) in ["x", "y"] * (1:2) when a != "x" || b > 1\n@{a}@{b}\n@#endfor\n@{b}'
    assert words(text) == "x2 y1 y2 2"


def test_functions_see_globals_at_the_call_but_not_their_callers_arguments():
    text = "@#define y = 1\n@#define f(x) = x + y\n@#define g(y) = f(y)\n@#define y = 10\n@{g(2)}"
    assert words(text) == "12"


def test_comments_and_continuation():
    text = (
        '@#define a = ["x//y", \\\\ // first\n  2] // second\n@#define flag\n'
        "// @#define a = 0\n/*\n@#define b = 3\n*/ @{a} @{b} @{flag} % @{b} @{unknown} @{\nend"
    )
    assert words(text) == "// @#define a = 0 /* */ [x//y, 2] 3 1 % 3 @{unknown} @{ end"


def test_locations_pass_through_includes_loops_and_substitutions(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "block.inc").write_text("// block\ny_@{c} = alpha;")
    main = '@#includepath "parts"\n@#for c in ["home", "foreign"]\n@#include "block.inc"\n@#endfor\n  last'
    source = expand_text(main, str(tmp_path / "main.mod"), tmp_path)
    alpha = source.locate(source.text.rindex("alpha"))
    assert alpha[:4] == (str(tmp_path / "parts" / "block.inc"), 2, 10, "y_@{c} = alpha;")
    assert alpha.via == (f"included from {source.file}:3", f"in the @#for at {source.file}:2, with c = foreign")
    assert source.locate(source.text.index("reign"))[1:3] == (2, 3)
    assert source.locate(source.text.index("last")) == (source.file, 5, 3, "  last", ())
    assert source.locate(len(source.text))[1:3] == (5, 7)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("1+2", "3"),
        ('["a", 2]', "[a, 2]"),
        ("taylor", "taylor"),
        ("data/us-1.csv", "data/us-1.csv"),
        ("true", "true"),
        (False, "false"),
        (0.25, "0.25"),
        (["1+2", (1, True)], "[1+2, (1, true)]"),
    ],
)
def test_defines(given, expected):
    assert words("@{x}", x=given) == expected


@pytest.mark.parametrize("defines", [{"x": "[1,"}, {"x": "0,5"}, {"x": None}, {"x": ""}, {"a b": 1}])
def test_bad_defines(defines):
    with pytest.raises(UsageError, match="macro variable"):
        expand_text("", defines=defines)


def test_the_files_own_define_wins_with_a_warning():
    source = expand_text("@#define n = 2\n@{n}", defines={"n": 3})
    (warning,) = source.warnings
    assert source.text == "2" and "@#ifndef n" in warning
    source = expand_text("@#ifndef n\n@#define n = 2\n@#endif\n@{n}", defines={"n": 3})
    assert (source.text, source.warnings) == ("3", ())


def test_an_unused_define_is_reported():
    (warning,) = expand_text("@#ifdef habits\n@#endif", defines={"habit": 1}).warnings
    assert "-D habit has no effect" in warning and "'habits'" in warning


def test_echoes():
    text = '@#define a = 1:2\n@#define f(x) = 2*x\n@#echo "a is " + (string) a\n@#echomacrovars'
    assert expand_text(text).echoes == ("a is [1, 2]", "a = [1, 2]", "f(x) = 2*x")


@pytest.mark.parametrize(
    ("text", "message", "line"),
    [
        ("\n@#if 1\nx", "never closed", 2),
        ("x\n@#endif", "no @#if before", 2),
        ("@#for i in 1:2\n@#endif", "@#for of line 1 is open", 2),
        ("@#if 1\n@#else\n@#else\n@#endif", "cannot follow", 3),
        ("@#if 1\n@#else if 0\n@#endif", "one word", 2),
        ('@#if "a"\n@#endif', "boolean or a real", 1),
        ("@#if 3 % 2\n@#endif", r"mod\(a, b\)", 1),
        ("@#defne x = 1", "did you mean '@#define'", 1),
        ("@#define x 1", "NAME = VALUE", 1),
        ("@#define x = [1, \\\\\n y]", "unknown macro variable 'y'", 2),
        ("@#for i in 3\n@#endfor", "runs over an array", 1),
        ("@#for (i, j) in 1:2\n@#endfor", "2 names", 1),
        ("x = @{a;", "never closed", 1),
        ('\n@#error "no such rule"', "no such rule", 2),
        ('@#include "bloks.mod"', "did you mean 'blocks.mod'", 1),
        ('@#include "blocks.mod"', "includes itself", 1),
        ("@#define f(x) = f(x)\n@{f(1)}", "calls itself", 2),
        ("@#define a = [1]\n@#for i in 1:99\n@#define a = [a, a]\n@#endfor", "limit", 3),
        ('@#define a = "x"\n@#for i in 1:99\n@#define a = a + a\n@#endfor', "limit", 3),
        ("@#if 1\n" * 300, "limit", 201),
    ],
)
def test_errors(tmp_path, text, message, line):
    (tmp_path / "blocks.mod").write_text('@#include "blocks.mod"')
    with pytest.raises(ModelError, match=message) as caught:
        expand_text(text, "m.mod", tmp_path)
    assert caught.value.location.line == line


def test_endless_loops_are_refused(monkeypatch):
    monkeypatch.setattr(evaluation, "MAX_MACRO_STEPS", 5000)
    with pytest.raises(ModelError, match="5,000 steps"):
        expand_text("@#for i in 1:999\n" * 2 + "@#endfor\n" * 2)
    with pytest.raises(ModelError, match="997,002,999 turns"):
        expand_text("@#for i in 1:999\n" * 3 + "@#endfor\n" * 3)


def test_simple_macros_do_not_load_the_parser_library():
    program = (
        "import sys; from periodyn.dsl.macro.processor import expand_text;"
        "print(expand_text('@#define a = 1\\n@#if a\\n@{a}\\n@#endif').text, 'lark' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == ["1", "False"]
