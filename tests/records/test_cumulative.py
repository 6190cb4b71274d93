"""Ages that run on through an asset's events. The expected lives are worked by hand."""

import random

import pytest

from maintplan.errors import InputError
from tests.records.test_logs import lives

ROWS = [
    "1,30,1",
    "1,70,1",
    "1,70,1",
    "1,100,0",
    "2,50,0",
    "3,20,1",
    "3,90,1",
    "3,90,0",
    "4,5,1",
    "4,8,0",
]
RENEWED = sorted(
    [(0, age, True) for age in (30, 40, 20, 70, 5)] + [(0, age, False) for age in (30, 50, 3)]
)


def table(header="id,time,status", seed=0):
    return " / ".join([header, *random.Random(seed).sample(ROWS, len(ROWS))])


@pytest.mark.parametrize("seed", range(3))
def test_one_closing_row_with_the_largest_age_stops_the_reading(records, seed):
    with pytest.raises(InputError, match=r"--ages cumulative.*--repaired.*--ages separate"):
        records(table(seed=seed))
    assert lives(records(table(seed=seed), ages="cumulative").select(None)[0]) == RENEWED
    assert records(table(seed=seed), ages="separate").select(None)[0].seen.failures == 6


def test_assets_are_found_under_any_header(records):
    with pytest.raises(InputError, match="--ages cumulative --column asset=Kessel"):
        records(table("Kessel,time,status") + " / 5,1,1 / 5,2,1 / 5,3,0")
    assert lives(records(table("Kessel,time,status"), ages="cumulative").select(None)[0]) == RENEWED


def test_repairs_at_one_age_all_count(records):
    text = "engine,days,count,event / e,10,2,Repair / e,25,1,Repair / e,40,0,End"
    [part] = records(text, ages="cumulative", repaired=True).select(None)
    assert lives(part) == [(0, 10, True), (10, 10, True), (10, 25, True), (25, 40, False)]


def test_a_start_row_is_when_the_watch_began(records):
    text = "unit,hours,event / u,15,Start / u,20,F / u,50,End"
    [part] = records(text, repaired=True).select(None)
    assert lives(part) == [(15, 20, True), (20, 50, False)]


def test_a_closing_row_without_a_part_closes_them_all(records):
    text = "unit,part,hours,event / u,a,10,F / v,b,20,F / u,,50,End / v,,60,End"
    a, b = records(text, ages="cumulative").select(None)
    assert lives(a) == [(0, 10, True), (0, 40, False), (0, 60, False)]
    assert lives(b) == [(0, 20, True), (0, 40, False), (0, 50, False)]


def test_times_between_repairs_add_up(records):
    text = "time / 30 / 10 / 20"
    with pytest.raises(InputError, match=r"--ages cumulative.*--ages separate"):
        records(text, repaired=True)
    [part] = records(text, repaired=True, ages="separate").select(None)
    assert lives(part) == [(0, 30, True), (30, 40, True), (40, 60, True)]


def test_weaker_signs_are_a_warning(records):
    read = records("unit,hours,event / a,5,F / a,9,F / a,14,F / b,2,F / b,8,F / b,20,F")
    assert "ages only rise" in read.warnings[0]
    assert "--ages cumulative" in read.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "unit,hours,event / a,50,F / a,90,F / a,14,S / b,20,F / b,80,S",
        "rig,hours,event,count / a,5,F,1 / a,9,F,1 / a,20,S,8 / b,7,F,1 / b,8,F,1 / b,20,S,8",
        "id,hours,event / a,5,F / b,9,F / c,14,S",
        "hours,event / 5,F / 9,F / 11,F / 12,F / 14,S",
    ],
)
def test_separate_lives_are_left_alone(records, text):
    read = records(text)
    assert not read.reading.history
    assert not any("--ages" in warning for warning in read.warnings)
