from math import inf

import pytest

from maintplan.errors import InputError

ONE_OF_EACH = [(5, 5), (7, inf)]


@pytest.mark.parametrize(
    "text",
    [
        "time,event / 5,1 / 7,0",
        "TIME ; Event / 5,0;1,0 / 7;0",
        "Age,Failed / 5,yes / 7,No",
        "Operating Hours,Status / 5,F / 7,S",
        "Time to failure (h),State / 5,f / 7,C",
        "age_days,Outcome / 5,Failed / 7,preventive",
        "RunHours,Suspended / 5,0 / 7,1",
        "life,censored / 5,failed / 7,running",
        "Year,Mileage,Status / 2020,5,1 / 2021,7,0",
        "time,Status,Reason / 5,closed,breakdown / 7,closed,planned",
        "lower,upper / 5,5 / 7,",
        "lower,upper,event / 5,5,1 / 7,7,0",
    ],
)
def test_usual_headers_and_words(spans, text):
    assert spans(text) == ONE_OF_EACH


@pytest.mark.parametrize(
    ("text", "remedy", "options"),
    [
        ("Std,event / 5,1 / 7,0", "--column time=HEADER", {"columns": {"time": "std"}}),
        ("Age,Life,event / 1,5,1 / 2,7,0", "--column time=Age", {"columns": {"time": "Life"}}),
        ("time,X / 5,F / 7,S", "--column event=X", {"columns": {"event": "X"}}),
        ("time,X / 5,1 / 7,0", "--column event=X", {"columns": {"event": "X"}}),
        ("time,censored / 5,0 / 7,1", "--status 1=suspended", {"status": {"1": "suspended"}}),
        ("time,censored / 5,1 / 7,0", "--status 1=failed", {"status": {"1": "failed"}}),
        ("time,status / 5,leak / 7,ok", "row 2.*--status leak=", {"status": {"LEAK": "failed"}}),
        ("time,event / 5,x / 7,", "row 3", {"status": {"x": "failed", "blank": "suspended"}}),
        ("time,status / 5,2 / 7,1", "--status 1=", {"status": {"2": "failed", "1": "suspended"}}),
        ("time;event / 5,000;1 / 7,000;0", "--decimal", {"decimal": "comma"}),
        ("part,time,event / a,5,1 / ,7,0", "--column part=none", {"columns": {"part": "none"}}),
        (
            "Hours,installed,removed,event / 5,2020-01-01,2021-01-01,1 / 7,2020-01-01,,0",
            "--column time=Hours or --column installed=installed",
            {"columns": {"time": "Hours"}},
        ),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(spans, text, remedy, options):
    with pytest.raises(InputError, match=remedy):
        spans(text)
    assert spans(text, **options) == ONE_OF_EACH


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time / 5 / -2", "row 3: time: '-2' is negative"),
        ("time,entry / 5,1 / 7,8", "row 3: entry: '8' is after"),
        ("lower,upper,entry / 5,9,6", "row 2: entry: '6' is after"),
        ("lower,upper,entry / ,9,9", "row 2: entry: '9' is after"),
        ("time / 5 / 0", "row 3: time: a failure at age 0"),
        ("time,event / ,1", "row 2: time: an empty cell is not an age"),
        *((f"time / {bad}", f"row 2: time: '{bad}' is not an age") for bad in ("nan", "1e999")),
        *((f"time,count / 5,{bad}", "row 2: count") for bad in ("", "-1", "2.5", "nan", "x")),
        ("time,event / 5,1 / 6,-1", "row 3: event: .*'-1'"),
        ("lower,upper / 5,4", "row 2: upper: '4' is below"),
        ("lower,upper,count / ,,3", "row 2: lower: the row has no age"),
        ("lower,upper,event / 5,,1", "row 2: upper: a failure needs"),
        ("lower,upper,event / 5,6,0", "row 2: upper: a unit that did not fail"),
        ("lower,count / 5,1", "none for upper"),
        ("time,time / 5,6", "several columns are headed 'time'"),
    ],
)
def test_bad_rows_are_refused_by_name(records, text, message):
    with pytest.raises(InputError, match=message):
        records(text)


def test_all_faults_come_at_once_and_a_flood_is_counted(records):
    with pytest.raises(InputError) as caught:
        records("time,event / 5,odd" + " / -1,1" * 25)
    assert len(caught.value.faults) == 11
    assert "row 2: event" in str(caught.value.faults[0])
    assert "and 15 more such rows" in str(caught.value.faults[-1])


def test_ranges_entries_and_counts(records):
    text = "lower,upper,entry,count / ,4,,2 / 0,6,3,1 / 4,inf,1,5 / 2,2,0,0"
    seen = records(text).select(None)[0].seen
    assert seen.lower.tolist() == [0, 3, 4]  # a unit seen at its entry had survived to it
    assert (seen.failures, seen.suspensions, seen.late_entries) == (3, 5, 6)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Hours / 48", {}),
        ("time [h] / 48", {}),
        ("time / h / 48", {}),
        ("time / 48 h", {}),
        ("time / 2", {}),
        ("time,unit / 48,hours", {}),
        ("Days / 48", {"age_unit": "hrs"}),
    ],
)
def test_ages_are_converted_to_the_time_unit(spans, text, options):
    assert spans(text, "day", **options) == [(2, 2)]


def test_each_column_has_its_own_unit(records):
    read = records("Age (weeks),Entry (days) / 3,7")
    assert (read.time_unit, read.select(None)[0].seen.entry.tolist()) == ("week", [1])


def test_distance_is_not_time(records):
    assert records("Kilometres / 5", "km").time_unit == "km"
    with pytest.raises(InputError, match="km cannot be converted to months"):
        records("Kilometres / 5", "month")


def test_a_missing_status_column_is_never_silent(records):
    assert "every row is a failure" in records("time / 5").reading.notes[0]
    assert "--column event" in records("time,mode / 5,leak").warnings[0]
    assert not records("time,mode / 5,leak", columns={"event": "none"}).warnings


def test_parts_are_grouped_in_file_order(records):
    read = records("part,time / 007,1 / Pump seal,2 / PUMP  SEAL,3 / 7,4 / Pump-seal,5")
    assert [(part.name, part.seen.lower.tolist()) for part in read.select(None)] == [
        ("007", [1, 4]),
        ("Pump seal", [2, 3]),
        ("Pump-seal", [5]),
    ]
    assert "'Pump-seal'" in read.spelling_warnings("Pump seal")[0]
    assert not read.spelling_warnings("007")
    with pytest.raises(InputError, match="did you mean 'Pump seal'"):
        read.select("pump sea")
