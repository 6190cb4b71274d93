"""Logs of events. The expected lives are those that the log was generated from, or by hand."""

import datetime
import random
from math import inf
from pathlib import Path

import pytest

from maintplan import fit
from maintplan.errors import InputError

ZERO = datetime.date(2015, 1, 1)
CODES = {"ZM1": "failed", "ZM2": "planned", "ZM3": "ignored"}
END = {"as_of": "2024-01-31"}


def lives(part):
    """(entry, age, failed) of each life, in rising order."""
    seen = part.seen
    rows = zip(seen.entry.round(6), seen.lower.round(6), seen.failed, strict=True)
    return sorted((float(entry), float(age), bool(failed)) for entry, age, failed in rows)


def generated(rng, since=0, end=2000):
    """Rows (asset, part, day, code), and each part's lives as seen from `since` to `end`."""
    rows, truth = [], {"Seal": [], "Belt": []}
    for asset in range(6):
        for part, found in truth.items():
            day, code = rng.randrange(200), "ZM2"
            while day <= end + 300:
                rows += [(asset, part, day, code)] * rng.choice((1, 1, 2))
                rows += [(asset, part, day, "ZM2")] * (rng.random() < 0.2)
                life = 1 + int(rng.weibullvariate(200, 2))
                age, code = min(life, 250), "ZM1" if life < 250 else "ZM2"
                rows.append((asset, part, day + age // 2, "ZM3"))
                if day < end and day + age > since:
                    failed = code == "ZM1" and day + age <= end
                    found.append((max(since - day, 0), min(age, end - day), failed))
                day += age
    rng.shuffle(rows)
    return rows, {part: sorted(found) for part, found in truth.items()}


def date(day):
    return ZERO + datetime.timedelta(day)


def text_of(rows, header="Equipment,Component,Date,Order type"):
    return " / ".join([header, *(f"P{a},{part},{date(day)},{c}" for a, part, day, c in rows)])


@pytest.mark.parametrize("seed", range(6))
def test_a_shuffled_log_with_repeats_gives_back_its_lives(records, seed):
    since = 500 * (seed % 2)
    rows, truth = generated(random.Random(seed), since)
    read = records(text_of(rows), status=CODES, as_of=date(2000), since=date(since))
    assert {part.name: lives(part) for part in read.select(None)} == truth
    fates = read.reading.accounted
    jobs = [row[:3] for row in rows if row[3] != "ZM3"]
    timely = [job for job in jobs if job[2] <= 2000]
    assert sum(fates.values()) == read.reading.rows == len(rows)
    assert fates["ignored"] == len(rows) - len(jobs)
    assert fates["after_as_of"] == len(jobs) - len(timely)
    assert fates["merged"] == len(timely) - len(set(timely))
    assert (fates["before_first"] > 0) == (since > 0)


def test_a_second_log_names_the_failures(records, tmp_path):
    rows, truth = generated(random.Random(7))
    failures = [f"{part},{date(day)},p{a}" for a, part, day, code in rows if code == "ZM1"]
    (tmp_path / "f.csv").write_text("\n".join(["failure,Date,Machine", *failures]))
    log = [f"P{a},{p},{date(d)}" for a, p, d, c in rows if c == "ZM2" or (c == "ZM1" and d % 2)]
    options = {"failures": tmp_path / "f.csv", "as_of": date(2000)}
    text = " / ".join(["Equipment,Component,Date", *log])
    assert {part.name: lives(part) for part in records(text, **options).select(None)} == truth
    [belt] = records(text, where="Component=belt", **options).select(None)
    assert lives(belt) == truth["Belt"]


@pytest.mark.parametrize(
    "header",
    [
        "Functional Loc.,Material,Bas. start date,Order Type",
        "ASSETNUM,ITEMNUM,ACTFINISH,WORKTYPE",
        "Vehicle No,Part,Service date,Job type",
        "machineID,comp,datetime,Remark",
    ],
)
def test_usual_headers(records, header):
    rows, truth = generated(random.Random(1))
    read = records(text_of(rows, header), status=CODES, as_of=date(2000))
    assert lives(read.select("seal")[0]) == truth["Seal"]


def test_codes_are_asked_about_once_and_with_the_end(records):
    text = "Asset,Date,Type / a,2024-01-01,X1 / a,2024-01-05,X2 / a,2024-01-09,X2 / a,2024-01-11,CM"
    with pytest.raises(InputError) as caught:
        records(text)
    end, codes = map(str, caught.value.faults)
    assert "--as-of last" in end
    assert "'X2' (2 rows) and 'X1' (1 row)" in codes
    assert "CM" not in codes


def test_orders_that_are_open_or_cancelled_renew_nothing(records):
    states = ["TECO CNF", "REL PRT", "TECO DLFL", "REL CNF", "CAN", "COMP", "HELD"]
    rows = (f"a,2024-01-{1 + 4 * n:02},CM,{state}" for n, state in enumerate(states))
    text = " / ".join(["Asset,Date,Work type,Status", *rows])
    [part] = records(text, status={"held": "ignored"}, **END).select(None)
    assert lives(part) == [(0, 8, True), (0, 10, False), (0, 12, True)]


def test_each_asset_is_watched_to_its_last_row_even_if_filtered_out(records):
    text = (
        "Asset,Date,Text / a,2024-01-01,New seals / a,2024-01-04,seal leak / a,2024-01-09,lamp / "
        "b,2024-01-01,SEAL / b,2024-01-21,belt"
    )
    read = records(text, where=["Text~seal"], as_of="last")
    assert lives(read.select(None)[0]) == [(0, 3, True), (0, 5, False), (0, 20, False)]
    assert read.reading.accounted["filtered"] == 2


def test_an_asset_that_fell_silent_is_named(records):
    rows = [f"a,{date(10 * n)},CM" for n in range(20)] + [f"b,{date(50 * n)},CM" for n in range(40)]
    [warning] = records(" / ".join(["Asset,Date,Type", *rows]), as_of=date(2000)).warnings
    assert "'a' on 2015-07-10" in warning
    assert "'b'" not in warning


def test_an_asset_has_several_positions_and_may_retire(records):
    text = (
        "Truck,Position,Date,Event / 1,FL,2024-01-01,PM / 1,FR,2024-01-02,PM / "
        "1,FL,2024-01-05,failed / 1,FR,2024-01-12,retired"
    )
    read = records(text, **END)
    [part] = read.select(None)
    assert lives(part) == [(0, 4, True), (0, 10, False), (0, 26, False)]
    [running] = part.in_service
    assert (running.position.name, running.age, running.installed.day) == ("1 FL", 26, 5)


METER = (
    "Vehicle,Date,Odometer (km),Type / v,2024-01-01,1000,PM / v,2024-01-11,3000,CM / "
    "v,2024-01-15,{},CM / v,2024-01-20,7000,CM / v,2024-01-25,7500,PM / "
    "v,2024-01-28,9000,inspection"
)


def test_ages_are_differences_of_a_meter(records):
    read = records(METER.format(4000))
    whole = [(0, 500, False), (0, 1000, True), (0, 1500, False), (0, 2000, True), (0, 3000, True)]
    assert (read.time_unit, lives(read.select(None)[0])) == ("km", whole)
    assert (1000, 2000, True) in lives(
        records(METER.format(4000), since="2024-01-06").select(None)[0]
    )
    with pytest.raises(InputError, match="--column meter=none"):
        records(METER.format(4000), "month")


def test_a_meter_that_runs_backwards_is_named(records):
    with pytest.raises(InputError, match=r"row 4.*'v' runs backwards, from 3,000 in row 3 to 400"):
        records(METER.format(400))
    read = records(METER.format(400), skip_invalid=True)
    assert lives(read.select(None)[0]) == [(0, 500, False), (0, 1500, False)]
    assert "runs backwards" in read.warnings[0]


def test_only_a_planned_job_renews_a_repaired_machine(records):
    events = [(1, "CM"), (3, "PM"), (7, "CM"), (12, "CM"), (20, "PM"), (26, "CM")]
    text = " / ".join(["Asset,Date,Type", *(f"a,2024-01-{d:02},{kind}" for d, kind in events)])
    read = records(text, repaired=True, **END)
    expected = [(0, 4, True), (0, 6, True), (4, 9, True), (6, 11, False), (9, 17, False)]
    assert lives(read.select(None)[0]) == expected
    assert read.reading.accounted["before_first"] == 1


def test_invalid_rows_stop_the_reading_unless_they_may_be_skipped(records):
    text = "Asset,Date,Type / a,2024-01-01,PM / a,soon,CM / ,2024-01-09,CM / a,2024-01-21,CM"
    text += " / a,?,inspection"
    with pytest.raises(InputError, match=r"row 3.*not a date.*\n.*row 4.*no asset[^\n]*$"):
        records(text, **END)
    read = records(text, skip_invalid=True, **END)
    assert lives(read.select(None)[0]) == [(0, 10, False), (0, 20, True)]
    assert read.reading.accounted["invalid"] == 2
    assert "row 3" in read.warnings[0]


@pytest.mark.parametrize(
    ("header", "cells", "remedy"),
    [
        ("Date,Hours", lambda n: f"{date(90 * n)},{2 + n % 3}", "--column date=Date"),
        ("Date,Mileage", lambda n: f"{date(90 * n)},{5000 * n + 1}", "--column meter=Mileage"),
        ("Start date,End date", lambda n: f"{date(90 * n)},{date(90 * n + 1)}", "date=Start date"),
    ],
)
def test_a_log_is_not_taken_for_lives(records, header, cells, remedy):
    with pytest.raises(InputError, match=remedy):
        records(" / ".join([f"Asset,{header},Status", *(f"a,{cells(n)},CM" for n in range(9))]))


def test_lives_beside_their_dates_stay_lives(spans):
    ages = [30, 80, 20, 60, 45]
    rows = (f"a,{date(sum(ages[: n + 1]))},{age},F" for n, age in enumerate(ages))
    assert spans(" / ".join(["Asset,Date,Days,Status", *rows])) == [(age, age) for age in ages]


def test_costs_and_the_interval_today(cli):
    Path("log.csv").write_text(
        "Asset,Part,Date,Type,Cost,Failure mode\n"
        "a,Belt,2024-01-01,PM,10,\na,Belt,2024-01-05,CM,20,\n"
        "a,Seal,2024-01-01,PM,$100,\na,Seal,2024-01-11,PM,0,\na,Seal,2024-01-23,PM,140,\n"
        "a,Seal,2024-01-25,CM,500,leak\na,Seal,2024-01-25,CM,500,leak\na,Seal,2024-01-25,CM,200,\n"
        "a,Seal,2024-01-28,CM,-40,worn\n"
    )
    seal = cli("fit log.csv --as-of 2024-01-31 --format json").json["parts"][1]
    assert seal["current_interval"] == 11
    assert [seal["costs"][k] for k in ("preventive", "corrective", "total")] == [120, 700, 900]
    run = cli("fit log.csv --as-of 2024-01-31")
    assert run.out.index("Seal") < run.out.index("Belt") < run.out.index("Columns")
    assert "costs: {preventive: 120, corrective: 700}\ncurrent_interval: 11\n" in run.out
    assert "Lost production" in run.prose


def test_a_failure_keeps_its_mode(records):
    text = "Asset,Date,Type,Cause / a,2024-01-01,PM, / a,2024-01-05,CM,leak / a,2024-01-09,PM,age"
    assert records(text, **END).select(None)[0].seen.mode.tolist() == ["leak", "", ""]
    assert records("time,event,mode / 5,1,leak / 6,0,").select(None)[0].seen.mode[0] == "leak"


@pytest.mark.parametrize("repaired", [False, True])
def test_the_lives_that_are_written_give_the_same_fit(tmp_path, repaired):
    log, out = tmp_path / "log.csv", tmp_path / "lives.csv"
    log.write_text(text_of(generated(random.Random(3))[0]).replace(" / ", "\n"))
    options = {"distribution": "weibull", "repaired": repaired}
    first = fit(
        log, status=CODES, as_of=date(2000), since=date(400), time_unit="week", lives=out, **options
    )
    again = fit(out, **options)
    assert again.time_unit == "week"
    for one, other in zip(first.fits, again.fits, strict=True):
        assert (other.part, other.parameters) == (one.part, pytest.approx(one.parameters))


def test_no_output_replaces_either_log(cli):
    for name in "ab":
        Path(f"{name}.csv").write_text("Asset,Date\n1,2024-01-01\n1,2024-01-09\n")
    for output in ("--lives a.csv", "--lives b.csv", "-o b.csv", "--lives c.csv -o c.csv"):
        assert cli(f"fit a.csv --failures b.csv --as-of last {output}").code == 2
    assert Path("b.csv").read_text() == Path("a.csv").read_text()
    assert not Path("c.csv").exists()


def test_overlapping_spells_are_named(records):
    text = "Position,installed,removed,reason / p,2024-01-01,2024-01-20,F / p,{},2024-01-30,F"
    assert "rows 2 and 3 ('p')" in records(text.format("2024-01-10")).warnings[0]
    assert not records(text.format("2024-01-20")).warnings


def test_dated_lives_take_the_options_of_a_log(records):
    text = (
        "Position,installed,removed,reason / p,2024-01-11,2024-01-21,F / "
        "p,2024-01-01,2024-01-11,F / p,2024-01-21,,running"
    )
    [part] = records(text, since="2024-01-15", **END).select(None)
    assert lives(part) == [(0, 10, False), (4, 10, True)]
    [part] = records(text, repaired=True, **END).select(None)
    assert list(zip(part.seen.entry, part.seen.upper, strict=True)) == [
        (0, 10),
        (10, 20),
        (20, inf),
    ]


def test_the_end_of_the_records_is_a_whole_day_unless_it_has_a_time(records):
    text = "Asset,Date,Type / 007,2024-01-01 06:00,PM / 7.0,2024-01-11 18:00,CM"
    assert lives(records(text, as_of="2024-01-11").select(None)[0]) == [(0, 10.5, True)]
    assert lives(records(text, as_of="2024-01-11 06:00").select(None)[0]) == [(0, 10, False)]


def test_jobs_before_the_records_are_complete_cost_nothing(records):
    text = "Asset,Date,Type,Cost / a,2024-01-01,PM,5 / a,2024-01-11,CM,70"
    assert records(text, since="2024-01-05", **END).select(None)[0].jobs.cost.tolist() == [70]


def test_an_asset_that_fell_silent_is_in_service_only_if_watched_to_the_end(records):
    rows = [f"a,{date(10 * n)},CM" for n in range(20)] + [f"b,{date(50 * n)},CM" for n in range(40)]
    for as_of, expected in (("last", ["b"]), (date(2000), ["a", "b"])):
        read = records(" / ".join(["Asset,Date,Type", *rows]), as_of=as_of)
        assert [p.position.name for p in read.select(None)[0].in_service] == expected


def test_a_days_events_are_a_failure_if_any_is(records):
    text = "Asset,Date,Type / a,2024-01-01,PM / a,2024-01-11,PM / a,2024-01-11 09:00,CM"
    assert lives(records(text, **END).select(None)[0]) == [(0, 10, True), (0, 20, False)]


def test_jobs_on_parts_that_only_free_text_names_are_not_fitted_as_one(records):
    text = "Asset,Date,Plant,Work type,Description,Actual Total Cost\n" + "".join(
        f"A,2024-0{month}-01,North,EM,Change {'belt' if month % 2 else 'seal'},9\n"
        for month in range(1, 8)
    )
    with pytest.raises(InputError, match="the jobs in 'Description' differ"):
        records(text, as_of="last")
    assert "differ" in records(text, as_of="last", where=["Plant=North"]).warnings[-1]
    for settled in ({"where": ["Description~belt"]}, {"columns": {"part": "none"}}):
        read = records(text, as_of="last", **settled)
        assert (read.warnings, read.reading.columns["cost"]) == ((), "Actual Total Cost")
