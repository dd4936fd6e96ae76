import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from periodyn.data.shocks import read_shock_dataset
from periodyn.errors import DataError, PeriodynWarning


def read_shocks(source, names):
    return read_shock_dataset(source, names).values


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "shocks.csv").write_text(text, encoding="utf-8")
        return tmp_path / "shocks.csv"

    return write


@pytest.mark.parametrize(
    "text",
    [
        "eps\n0.5\n-1\n",
        "My shocks\nEPS\n0,5\n-1\n",
        "period;eps;note\n2;-1;bust\n1;0,5;boom\n",
        ",eps\n0,0.5\n1,-1\n",
        "date,eps,u\n1990Q4,.5,0\n1991Q1,-1,0\n",
    ],
)
def test_shocks_left_out_are_zero(table, text):
    assert read_shocks(table(text), ["u", "eps"]).tolist() == [[0, 0.5], [0, -1]]


def test_every_digit_survives(table):
    draws = np.random.default_rng(0).normal(size=(50, 4)) * [1, 1e-9, 1e20, 1e3]
    frame = pd.DataFrame(draws, columns=["e", "E", "t", "nan"])
    for source in (frame, table(frame.to_csv(index=False))):
        assert np.array_equal(read_shocks(source, list(frame.columns)), draws)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("epz\n1\n", "'epz' is not a shock of the model\n  hint: did you mean 'eps'"),
        ("eps,u\n1,\n", "row 2: 'u' is missing"),
        ("eps,u\n,\n1,1\n", "row 2: 'eps' is missing"),
        ("eps,u\n1,big\n", "row 2: 'big' in column 'u' is not a number"),
        ("eps,EPS\n1,2\n", "two columns give the shock 'eps'"),
        ("period,eps\n1,1\n5,1\n", "row 3: a gap"),
        ("period,eps\n5,1\n6,1\n", "row 2: the periods start at 5"),
        ("0.1,0.2\n0.3,0.4\n", "no header"),
    ],
)
def test_a_wrong_table_is_refused(table, text, message):
    with pytest.raises(DataError, match=message):
        read_shocks(table(text), ["u", "eps"])


def test_a_text_file_is_read_without_pandas(table):
    code = "import sys; from periodyn.data.shocks import read_shock_dataset as r; r(sys.argv[1], ['e']); "
    code += "print({'pandas', 'openpyxl', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code, table("e\n1\n")], text=True).strip() == "set()"


@pytest.mark.parametrize("source", [{"eps": {5: 1}}, {"eps": {1: 1, 5: 2}}, pd.DataFrame({"eps": 1}, index=[3, 4])])
def test_row_labels_that_may_be_periods_are_not_ignored(source):
    with pytest.raises(DataError, match="its rows are labelled"):
        read_shocks(source, ["eps"])


def test_an_empty_line_among_shocks_is_skipped_aloud(table):
    with pytest.warns(PeriodynWarning, match=r"empty lines \(3\)"):
        assert read_shocks(table("eps\n1\n\n2\n"), ["eps"]).tolist() == [[1], [2]]
