import pandas as pd
import pytest

import periodyn


@pytest.fixture(scope="module")
def model():
    return periodyn.load("tutorial")


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["fall", "spring", "summer", "winter"], [4, 2, 3, 1]),
        ([2, 3, 4, 1], [4, 1, 2, 3]),
        (["Q2", "Q1", "Q3", "Q4"], [2, 1, 3, 4]),
        (None, [1, 2, 3, 4]),
    ],
)
def test_a_series_is_read_by_its_labels(model, labels, expected):
    values = pd.Series([1, 2, 3, 4], labels)
    for given in (values, values.to_frame()):
        assert model.set(taste=given).parameters["taste"].tolist() == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model: periodyn.load("var y; model; y = 1; end;"), "periodyn.loads"),
        (lambda model: periodyn.loads("my.mod"), r"periodyn.load\(path"),
        (lambda model: periodyn.load(None), "must be a path"),
        (lambda model: periodyn.load("tutorial", defines=["a"]), "must be a dict"),
        (lambda model: model.set(taste=pd.Series(1, list("abcd"))), "label them winter"),
        (lambda model: model.set(taste=pd.Series(1, [1, 1, 2, 3])), "label them winter"),
        (lambda model: model.run(seed=-1), "seed must be"),
        (lambda model: model.solve().irf(20), "shocks must be a name"),
        (lambda model: model.solve().irf(size=float("nan")), "size must be"),
        (lambda model: model.solve().moments(5), "variables must be a name"),
    ],
)
def test_a_wrong_argument_is_named(model, call, message):
    with pytest.raises(periodyn.UsageError, match=message):
        call(model)


def test_a_model_points_to_its_solution(model):
    with pytest.raises(AttributeError, match=r"model\.solve\(\)\.irf"):
        model.irf()
    assert not hasattr(model, "nothing")


def test_one_horizon_needs_no_list(model):
    solution = model.solve()
    assert solution.variance_decomposition(horizons=4).equals(solution.variance_decomposition(horizons=[4]))


def test_a_path_may_start_at_home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "m.mod").write_text("var y; model; y = 1; end;")
    assert periodyn.load("~/m.mod").variables == ("y",)
