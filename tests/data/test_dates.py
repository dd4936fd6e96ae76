import pandas as pd
import pytest

from periodyn.data.reader import read_data, read_dataset
from periodyn.errors import DataError, UsageError

QUARTERS = ["1", "2", "3", "4"]


@pytest.fixture
def dated(tmp_path):
    def write(dates, header="date"):
        path = tmp_path / "data.csv"
        rows = [f"{date};{k}.5" for k, date in enumerate(dates.split("|"))]
        path.write_text("\n".join([f"{header};y", *rows]), encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize(
    "dates",
    [
        "1990Q3|1990Q4|1991Q1",
        "1990-Q3|1990-Q4|1991-Q1",
        "1990 q3|1990 q4|1991 q1",
        "Q3 1990|Q4 1990|Q1 1991",
        "3Q90|4Q90|1Q91",
        "1990T3|1990T4|1991T1",
        "3. Quartal 1990|4. Quartal 1990|1. Quartal 1991",
        "1990:3|1990:4|1991:1",
        "1990:03|1990:04|1991:01",
        "1990:III|1990:IV|1991:I",
        "1990.3|1990.4|1991.1",
        "1990.5|1990.75|1991",
        "19903|19904|19911",
        "1990-07|1990-10|1991-01",
        "1990-07-01|1990-10-01|1991-01-01",
        "1990-09-30|1990-12-31|1991-03-31",
        "1990-07-01 00:00:00|1990-10-01T00:00:00Z|1991-01-01T00:00:00+01:00",
        "19900701|19901001|19910101",
        "01.07.1990|01.10.1990|01.01.1991",
        "7/1/1990|10/1/1990|1/1/1991",
        "9/30/90|12/31/90|3/31/91",
        "July 1, 1990|October 1st, 1990|1 Jan 1991",
        "Jul-90|Oct-90|Jan-91",
        "août 1990|novembre 1990|févr. 1991",
        "1990年7月1日|1990年10月1日|1991年1月1日",
        "33055|33147|33239",
    ],
)
def test_every_spelling_of_quarters(dated, dates):
    data = read_dataset(dated(dates))
    assert data.labels == ["1990Q3", "1990Q4", "1991Q1"]
    assert data.first_season(QUARTERS) == 2


@pytest.mark.parametrize(
    "dates",
    [
        "1990M11|1990M12|1991M01",
        "1990m11|1990m12|1991m1",
        "1990:11|1990:12|1991:1",
        "1990-11|1990-12|1991-01",
        "11/1990|12/1990|01/1991",
        "199011|199012|199101",
        "1990.11|1990.12|1991.01",
        "1990.833|1990.917|1991.000",
        "30/11/1990|31/12/1990|31/01/1991",
        "Nov 1990|Dez 1990|Jan 1991",
    ],
)
def test_every_spelling_of_months(dated, dates):
    assert read_data(dated(dates)).index.equals(pd.period_range("1990-11", periods=3, freq="M"))


@pytest.mark.parametrize(
    ("header", "dates", "labels"),
    [
        ("Year;Quarter", "1990;4|1991;1", ["1990Q4", "1991Q1"]),
        ("year;qtr", "1990;Q3|;Q4|1991;Q1", ["1990Q3", "1990Q4", "1991Q1"]),
        ("Year;Period", "1990;M12|1991;M01", ["1990M12", "1991M01"]),
        ("year;quarter;month", "1990;4;December|1991;1;January", ["1990M12", "1991M01"]),
        ("quarter", "1990Q4|1991Q1", ["1990Q4", "1991Q1"]),
        ("year", "1990|1991", ["1990", "1991"]),
        ("Variables ->", "1Y|2Y", ["1", "2"]),
        ("", "1990H2|1991H1", ["1990H2", "1991H1"]),
        ("observation_date", "2020-01-03|2020-01-10", ["2020-01-03", "2020-01-10"]),
        ("when", "2020-02-28|2020-02-29", ["2020-02-28", "2020-02-29"]),
        ("period", "7|8", ["7", "8"]),
    ],
)
def test_other_columns_and_frequencies_survive_a_trip_through_pandas(dated, header, dates, labels):
    data = read_dataset(dated(dates, header))
    assert (data.names, data.labels) == (("y",), labels)
    assert read_dataset(data.frame()).labels == labels


def test_newest_first_is_turned_around(dated):
    data = read_dataset(dated("1991Q1|1990Q4|1990Q3"))
    assert (data.labels[0], data.values[:, 0].tolist()) == ("1990Q3", [2.5, 1.5, 0.5])


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        ("1990Q1|1990Q2|1990Q4", "row 4: a gap in the dates: 1990Q4 follows 1990Q2, without 1990Q3"),
        ("1/1/1990|4/1/1990|7/1/1990|1/1/1991", "row 5: a gap in the dates: 1991Q1 follows 1990Q3"),
        ("1990Q1|1990Q2|1990Q2", "row 4: duplicate date: 1990Q2 is also in row 3"),
        ("1990-01-01|1990-01-01", "row 3: duplicate date"),
        ("1990Q1|1990Q5", "row 3: '1990Q5' is not a date"),
        ("1990-01-01|1990-02-30", "row 3: '1990-02-30' is not a date"),
        ("1990Q1||1990Q3", "row 3: no date"),
        ("1990Q1|1990Q2|1990Y", "row 4: a yearly date among quarterly dates"),
        ("01/01/1990|01/02/1990|01/03/1990", "row 3: the date '01/02/1990' is ambiguous"),
        ("1990:1|1990:2", "row 2: the date '1990:1' is ambiguous"),
        ("31/01/1990|02/28/1990", "row 3: the date '02/28/1990' is not written like those above"),
        ("1990-01-01|1990-03-01|1990-05-01", "row 3: '1990-03-01' is not a day, week, month"),
        ("1|2|5", "row 4: a gap"),
    ],
)
def test_bad_dates_are_refused_by_row(dated, dates, message):
    with pytest.raises(DataError, match=message):
        read_dataset(dated(dates))


def test_the_date_order_settles_an_ambiguity(dated):
    path = dated("01/01/1990|01/02/1990|01/03/1990")
    assert read_dataset(path, date_order="day-first").labels[-1] == "1990M03"
    assert read_dataset(path, date_order="month-first").labels[-1] == "1990-01-03"


def test_seasons_follow_the_dates_and_the_sample(dated):
    data = read_dataset(dated("1990Q3|1990Q4|1991Q1|1991Q2"))
    assert data.rows(slice(3, None)).first_season(QUARTERS, stated=3) == 1
    assert data.first_season(["1"]) == 0
    with pytest.raises(DataError, match="start in season 3, but the first season was given as 1"):
        data.first_season(QUARTERS, stated=1)
    with pytest.raises(DataError, match="row 3: wrong frequency: the dates are quarterly"):
        data.first_season([str(month) for month in range(1, 13)])


def test_without_dates_the_first_season_must_be_stated():
    data = read_dataset({"y": [1.0, 2.0, 3.0]}, start=2)
    names = ["winter", "spring", "summer", "fall"]
    assert [data.first_season(names, stated) for stated in ("Fall", 2, "Q1")] == [0, 2, 1]
    with pytest.raises(DataError, match="state the first season"):
        data.first_season(names)
    with pytest.raises(UsageError, match="no season '5'"):
        data.first_season(names, 5)


def test_a_column_of_seasons_stands_in_for_dates(dated):
    assert read_dataset(dated("b|a|b", "season")).first_season(["a", "b"]) == 1
    assert read_dataset(read_data(dated("3|4|1", "quarter"))).first_season(QUARTERS) == 2
    with pytest.raises(DataError, match="row 4: '2' does not follow"):
        read_dataset(dated("3|4|2", "quarter")).first_season(QUARTERS)


def test_the_sample_includes_both_ends():
    frame = pd.DataFrame({"y": range(36)}, index=pd.period_range("1990-01", periods=36, freq="M"))
    assert read_data(frame, start=1991, end="1991")["y"].tolist() == list(range(12, 24))
    assert read_data(frame, start="1990Q2", end=pd.Period("1990Q2"))["y"].tolist() == [3, 4, 5]
    assert read_data(frame, start="1992:11")["y"].tolist() == [34, 35]
    with pytest.raises(DataError, match="1989Q4 is outside the data, which run from 1990M01 to 1992M12"):
        read_data(frame, start="1989Q4")
    with pytest.raises(UsageError, match="after its end"):
        read_data(frame, start="1992", end="1991")
