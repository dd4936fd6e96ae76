import pytest

import periodyn
from periodyn.compiler import driver

TEXT = 'var x; parameters a;\na = 1;\nmodel;\n@#include "equation.inc"\nend;\n'


@pytest.fixture
def compilations(tmp_path, monkeypatch):
    monkeypatch.setenv("PERIODYN_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.mod").write_text(TEXT)
    (tmp_path / "equation.inc").write_text("x = @{n}*a;\n")
    calls, original = [], driver.compile_program
    monkeypatch.setattr(driver, "compile_program", lambda *given: calls.append(given) or original(*given))
    return calls


def level(n=2, order=1):
    return periodyn.load("m.mod", defines={"n": n}).solve(order).steady_state["x"].item()


def test_the_key_covers_includes_macros_and_order_but_not_parameter_values(compilations, tmp_path):
    assert (level(), level(), len(compilations)) == (2, 2, 1)
    (tmp_path / "m.mod").write_text(TEXT.replace("a = 1", "a = 10"))
    assert (level(), len(compilations)) == (20, 1)
    assert (level(n=3), level(order=2), len(compilations)) == (30, 20, 3)
    (tmp_path / "equation.inc").write_text("x = @{n}/a;\n")
    assert level() == 0.2


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-90], lambda data: data.replace(b"2", b"3")])
def test_a_damaged_entry_is_rebuilt(compilations, tmp_path, damage):
    level()
    for entry in (tmp_path / "cache").iterdir():
        entry.write_bytes(damage(entry.read_bytes()))
    assert (level(), level(), len(compilations)) == (2, 2, 2)


def test_a_cache_that_cannot_be_written_only_costs_time(compilations, tmp_path):
    (tmp_path / "cache").write_text("a file, not a folder")
    assert (level(), level(), len(compilations)) == (2, 2, 2)
