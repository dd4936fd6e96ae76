from datetime import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.io import savemat

from periodyn.data.reader import find_data_file, read_data, read_dataset
from periodyn.errors import DataError, PeriodynWarning

CLEAN = "date,gdp,inf\n1990Q3,1234.5,-0.25\n1990Q4,1240,\n1991Q1,1250.75,3\n"
TRUTH = pd.DataFrame(
    {"gdp": [1234.5, 1240, 1250.75], "inf": [-0.25, np.nan, 3]},
    index=pd.period_range("1990Q3", periods=3, freq="Q", name="date"),
)
CONTINENTAL = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def file(tmp_path):
    def write(content, name="data.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        ("Données trimestrielles\n" + CLEAN).encode("cp1252"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN.replace("\n", ",\n\n") + ",,\n",
        CLEAN.replace(",", " , "),
        CLEAN.replace(",\n", ",NaN\n").replace(",", "   "),
        CLEAN.replace(",\n", ",.\n").replace("date", "observation_date"),
        CLEAN.replace("1234.5", '"1,234.5"').replace("-", "−").replace("1240", "1.24E+03"),
        CONTINENTAL,
        "sep=;\n" + CONTINENTAL.replace("1234", "1.234").replace("1250", "1\u00a0250"),
        "US data\nExported,2024-01-31\nRows,3\n\n" + CLEAN + "\nSource: our own\n",
        ",Real,Nominal\n" + CLEAN.replace("inf\n", "inf\n,billions,percent\n"),
        CLEAN.replace("inf\n", "inf\nfactors,0,1\ntransform,5,2\n"),
        "# " + CLEAN.replace("1991Q1", "# revised\n1991Q1"),
        "country," + CLEAN.replace("\n1", "\nUS,1"),
    ],
)
def test_a_text_file_reads_as_the_clean_one(file, content):
    pd.testing.assert_frame_equal(read_data(file(content)), TRUTH)


def test_columns_come_in_the_order_and_spelling_asked_for(file):
    data = read_data(file(CLEAN.upper()), columns=["inf", "gdp"])
    pd.testing.assert_frame_equal(data, TRUTH[["inf", "gdp"]])
    assert read_data(file("y,Y\n1,2\n"), columns=["Y", "y"]).to_numpy().tolist() == [[2, 1]]
    assert read_data(file("t,year,k1_12\n1,5,x\n7,6,2\n"), columns=["t", "year"])["t"].tolist() == [1, 7]
    with pytest.raises(DataError, match="no column 'Y'"):
        read_data(file("y,c\n1,2\n"), columns=["y", "Y"])
    with pytest.raises(DataError, match="did you mean 'gdp'"):
        read_data(file(CLEAN), columns=["gpd"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("1240", "about 1240"), "row 3: 'about 1240' in column 'gdp' is not a number"),
        (CLEAN.replace("1240", "#DIV/0!"), "row 3: '#DIV/0!' in column 'gdp' is not a number"),
        (CLEAN.replace("1240", "1e999"), "row 3: '1e999' in column 'gdp' is not a finite number"),
        (CLEAN.replace("1240", '"12,40"'), "row 3: .* not a number\n.*\n.*\n.*decimal mark is '.'"),
        (CLEAN.replace("1240,", "1240"), "row 3: 2 fields, but the header has 3"),
        (CLEAN.replace("1250.75", "1250,75"), "row 4: '3' lies beyond the last named column"),
        (CLEAN + "Total,1,2\n", "row 5: 'Total' is not a date"),
        (CLEAN + CLEAN, "row 5: this row or row 1 could be the header"),
        (CLEAN.replace("inf", "gdp"), "2 columns are called 'gdp'"),
        (CLEAN.replace("inf", ""), "column 3 has no name"),
        ("y,r\n1,2%\n2,3%\n", "row 2: '2%' in column 'r' is not a number"),
        ("y;r\n1,234;5\n", "row 2: '1,234' in column 'y' may be 1234 or 1.234"),
        ("y;r\n1.234;5\n", "row 2: '1.234' in column 'y' may be 1.234 or 1234"),
        ("y\n1\noops\n2\n3\n", "row 3"),
        ("1,2\n3,4\n", "row 1: the table has no header"),
        ("date,y\n", "no rows of data"),
        ("", "nothing in it"),
        ("<!DOCTYPE html><p>Not found", "not a table of data"),
        (b"PK\x03\x04broken", "cannot be read as an Excel workbook"),
    ],
)
def test_a_damaged_file_is_refused(file, content, message):
    with pytest.raises(DataError, match=message):
        read_data(file(content))


def test_options_settle_what_a_file_leaves_open(file):
    assert read_data(file("y;r\n1,234;5\n"), decimal=",")["y"].item() == 1.234
    assert read_data(file("ВВП\n1\n".encode("cp1251")), encoding="cp1251").columns.tolist() == ["ВВП"]


@pytest.mark.parametrize("text", ["a,b\n,\n1,2\n,\n\n3,4\n,\n", 'a\n""\n1\n""\n3\n\n'])
def test_without_dates_a_row_of_empty_cells_stays_a_period(file, text):
    with pytest.warns(PeriodynWarning, match=r"empty rows \(2 and 4\) were read as periods"):
        np.testing.assert_array_equal(read_data(file(text))["a"], [np.nan, 1, np.nan, 3])


def test_a_damaged_last_value_is_not_a_footnote(file):
    with pytest.raises(DataError, match="row 4: '#VALUE!'"):
        read_data(file("a,b\n1,2\n3,4\n#VALUE!,\n"))


def test_a_column_q_is_the_quarter_only_where_years_repeat(file):
    assert str(read_data(file("Year,Q,y\n1990,3,1\n1990,4,2\n1991,1,3\n")).index[0]) == "1990Q3"
    assert list(read_data(file("Year,Q,y\n1990,3,1\n1991,4,2\n"))) == ["Q", "y"]


def test_an_empty_row_of_a_sheet_stays_a_period(tmp_path):
    pd.DataFrame({"a": [1, np.nan, 3]}).to_excel(tmp_path / "a.xlsx", index=False)
    with pytest.warns(PeriodynWarning, match="read as periods"):
        np.testing.assert_array_equal(read_data(tmp_path / "a.xlsx")["a"], [1, np.nan, 3])


def test_an_empty_line_in_a_single_column_is_refused(file):
    with pytest.raises(DataError, match="row 3: an empty line in a single column"):
        read_data(file("a\n1\n\n3\n"))


def test_rows_dropped_from_a_frame_without_dates_are_a_gap():
    frame = pd.DataFrame({"a": [1, 2, np.nan, 4, 5]})
    with pytest.raises(DataError, match="period 3 follows period 1"):
        read_data(frame.dropna())
    assert len(read_data(frame.iloc[::2])) == 3
    assert len(read_data(frame.dropna().assign(year=range(1990, 1994)))) == 4


def test_a_missing_value_is_named_where_it_is_not_allowed(file):
    with pytest.raises(DataError, match="row 3: 'inf' is missing in 1990Q4, and a VAR needs every value"):
        read_dataset(file(CLEAN)).require_complete("a VAR")


def test_a_workbook_skips_its_notes_and_takes_a_range(tmp_path):
    table = [
        ["date", "gdp", "inf"],
        [datetime(1990, 7, 1), 1234.5, -0.25],
        [datetime(1990, 10, 1), "1240", "#N/A"],
        [datetime(1991, 1, 1), 1250.75, 3],
    ]
    offset = [["Title"], [], *([9, *row, 9] for row in table)]
    path = workbook(tmp_path / "data.xlsx", README=[["Notes"]], Quarterly=table, Other=offset)
    pd.testing.assert_frame_equal(read_data(path), TRUTH)
    pd.testing.assert_frame_equal(read_data(path, sheet=3, cells="B3:D6"), TRUTH)
    with pytest.raises(DataError, match="its sheets are README, Quarterly and Other"):
        read_data(path, sheet="Annual")


def test_a_formula_without_a_stored_value_is_not_taken_as_missing(tmp_path):
    path = workbook(tmp_path / "data.xlsx", Data=[["y", "c"], [1, 2], [3, "=A3*2"]])
    with pytest.raises(DataError, match=r"sheet 'Data', row 3: '=A3\*2' in column 'c'"):
        read_data(path)


def test_an_old_workbook():
    pd.testing.assert_frame_equal(read_data(Path(__file__).with_name("quarters.xls")), TRUTH)


def test_a_mat_file(tmp_path):
    path = tmp_path / "data.mat"
    savemat(path, {"gdp": TRUTH[["gdp"]].to_numpy(), "inf": TRUTH["inf"].to_numpy(), "INIT__": "1990Q3", "n": 3})
    pd.testing.assert_frame_equal(read_data(path), TRUTH)
    savemat(path, {"a": [1, 2, 3], "b": [1, 2]})
    assert read_data(path, columns=["b"])["b"].tolist() == [1, 2]
    with pytest.raises(DataError, match="'b' has 2 values, but other series have 3"):
        read_data(path)


@pytest.mark.parametrize(
    "text",
    [
        "% Series\nINIT__ = '1990Q3';\ngdp = [\n1234.5 % first\n1240\n1250.75\n];\ninf = [-.25, ...\n NaN 3]';",
        "clear all\nINIT__='1990Q3';FREQ__=4;\n%{\nx=1+\n%}\nd=[1234.5 -0.25;1.24D3 NaN\n1250.75 3]\n"
        "gdp = d(:,1); inf = d(:, 2);",
        "INIT__='1990Q3';d=[1234.5 -.25 1240 NaN 1250.75 3];d=reshape(d,2,3)';gdp=d(:,1);inf=d(:,2);clear d",
    ],
)
def test_an_m_file_of_number_lists(file, text):
    pd.testing.assert_frame_equal(read_data(file(text, "data.m")), TRUTH)


@pytest.mark.parametrize(
    ("text", "row"),
    [("y = [1 2];\ny = log(y);", 2), ("y = [1 ...\n2\n3 - 4];", 3), ("y=[1 2];\n\ny(1) = 5;", 3), ("y=[1 2\n3]", 2)],
)
def test_an_m_file_that_computes_is_refused(file, text, row):
    with pytest.raises(DataError, match=f"data.m:{row}:"):
        read_data(file(text, "data.m"))


@pytest.mark.parametrize(
    "frame",
    [
        TRUTH,
        TRUTH[::-1].astype("Float64"),
        TRUTH.to_timestamp(how="end").tz_localize("UTC"),
        TRUTH.reset_index().astype(str),
        TRUTH.set_axis(pd.MultiIndex.from_arrays([[1990, 1990, 1991], [3, 4, 1]], names=["year", "quarter"])),
        TRUTH.set_axis(pd.period_range("1991Q2", periods=3, freq="Q-MAR")),
    ],
)
def test_a_frame_reads_as_the_clean_one(frame):
    pd.testing.assert_frame_equal(read_data(frame), TRUTH)


def test_a_data_file_is_found_without_its_extension(file, tmp_path):
    path = file("y = [1 2];", "us.m")
    assert find_data_file("us", tmp_path) == path
    file(CLEAN, "us.csv")
    with pytest.raises(DataError, match=r"may mean us\.m and us\.csv"):
        find_data_file("us", tmp_path)
    with pytest.raises(DataError, match=r"no such file\n.*did you mean 'us\.csv'"):
        read_data(tmp_path / "usa.csv")
