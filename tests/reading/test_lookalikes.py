"""Tables and options that only resemble a misread, and must be read as they are."""

import datetime
from pathlib import Path

import pytest

import maintplan
from tests.reading.facts import (
    DAYS,
    DUE,
    ISSUES,
    ITEM,
    JOBS,
    LISTED,
    LIVES,
    LOG,
    ORDERS,
    USE,
    demand,
    fitted,
    question,
    weibull_of,
    write,
    yearly,
)

MONDAYS = [f"{datetime.date(2025, 1, 6) + datetime.timedelta(weeks=n):%b %d}" for n in range(26)]


@pytest.mark.parametrize(
    "columns",
    [
        "Size;{M/L}",
        "Cost centre;{201/261/101}",
        "Order status;{Open/Closed}",
        "Description;{Pressure issue/Transfer pump/Return line}",
    ],
)
def test_a_column_that_resembles_a_role_changes_no_history(run, columns):
    header, cells = columns.split(";")
    assert demand(run(USE, f"Date,Part,Qty,{header};{{day}},Gasket,10,{cells}")) == yearly(240)


def test_a_description_may_hold_the_kinds_of_movement(run):
    text = "Date,Part,Qty,Description;{day},Gasket,10,Goods issue;{day},Gasket,12,Goods receipt"
    assert demand(run(USE, text)) == yearly(240)


def test_a_movement_that_is_pending_is_asked_about(run):
    asked = question(run(USE, "Date,Part,Qty,Status;{day},Gasket,10,{Posted/Pending}"))
    assert "Status!=Pending" in asked


def test_a_deferred_job_under_any_header_is_asked_about(run):
    text = "Asset,Date,Order type,Zq;{asset},{day},{kind},{Closed/Closed/Closed/Closed/Deferred}"
    assert "not carried out" in question(run(LOG, text))


@pytest.mark.parametrize("labels", [MONDAYS[::-1], MONDAYS[1::2] + MONDAYS[::2]])
def test_weeks_without_a_year_may_come_in_any_order(run, labels):
    text = ";".join(["Part,Period,Quantity", *(f"Gasket,{label},10" for label in labels)])
    assert demand(run(USE, text)) == pytest.approx(10 * 365 / 7)


def test_quarters_beside_their_year_are_not_weeks(run):
    rows = (f"Gasket,{year},{quarter},30" for year in (2023, 2024) for quarter in range(1, 5))
    text = ";".join(["Part,Year,Quarter,Quantity", *rows])
    assert "--period" in question(run(f"{USE} --column date=Quarter", text))
    found = run(f"{USE} --column date=Quarter --period '3 months'")
    assert demand(found) == pytest.approx(120)


def test_a_part_may_be_called_na(run):
    write(f"{ITEM};NA,6.5,28,25", "list.csv")
    assert demand(run(USE, ISSUES.replace("Gasket", "NA"))) == yearly(240)


def test_a_position_may_be_called_na(run):
    found = run(f"{DUE} --interval 100", "Position,Age;NA,50;NB,60").json
    assert {job["position"] for job in found["jobs"]} == {"NA", "NB"}


def test_a_chosen_date_of_installation_is_the_only_one(run):
    text = "Position,Installed,Replaced;A,2025-12-01,2027-01-01"
    found = run(f"{DUE} --interval 100 --column installed=Installed", text).json
    assert found["jobs"][0]["age"] == 35


def test_bins_in_different_units_are_not_added(run):
    text = f"{ITEM},Bin,UOM,On hand;Gasket,6.5,28,25,B1,EA,4;Gasket,6.5,28,25,B2,BOX,2"
    assert "'EA' and 'BOX'" in question(run(LISTED, text))
    assert run(f"{LISTED} --column unit=none").json["parts"]


def test_a_part_in_two_stores_takes_the_issues_of_both(run):
    write(f"{ITEM},Store;Gasket,6.5,28,25,A;Gasket,6.5,28,25,B", "list.csv")
    assert demand(run(USE, "Date,Part,Qty,Store;{day},Gasket,10,{A/B}")) == yearly(240)


def test_conditions_may_be_any_collection_and_a_role_any_of_its_names(run):
    write("Date,Part,Zq,Plant;{day},Gasket,10,A;{day},Gasket,50,B")
    found = maintplan.catalog(
        "list.csv", "defaults.yaml", history="f.csv", where={"Plant=A"}, columns={"qty": "Zq"}
    )
    assert found.parts[0].plan.demand == yearly(240)


def test_a_far_limit_is_no_fault_where_the_table_bounds_it(run):
    text = "Part,2024-01,2024-02,2024-03;Gasket,10,10,10"
    found = run(f"{USE} --since 1900-01-01 --as-of 9999-12-31", text)
    assert demand(found) == pytest.approx(120)


def test_found_failed_is_exact_where_the_user_says_so(run):
    text = ORDERS.replace("{kind}", "{Found failed/Found failed/Found failed/Preventive}")
    assert fitted(run(f"{LOG} --status 'found failed=failed'", text)) == weibull_of(JOBS)


def test_a_row_that_is_left_out_needs_no_positions(run):
    life = "lifetime.shape,lifetime.scale,Preventive cost,Corrective cost,Units"
    write(f"{ITEM},{life};A,5,7,25,3,900,90,900,1;B,5,x,25,3,900,90,900,4", "list.csv")
    Path("g.csv").write_text(f"Part,Position,Installed\nA,P1,{DAYS[-1]}\nB,P2,{DAYS[-1]}\n")
    command = "schedule defaults.yaml --parts list.csv --installed g.csv --today 2026-01-05"
    found = run(f"{command} --skip-invalid --set lifetime.distribution=weibull").json
    assert [part["name"] for part in found["parts"]] == ["A"]


@pytest.mark.parametrize(("later", "is_trusted"), [(500, True), (3650, False)])
def test_a_row_that_is_left_out_shows_how_long_its_asset_was_watched(run, later, is_trusted):
    days = [datetime.date(2010, 1, 1) + datetime.timedelta(7 * n + n % 3) for n in range(100)]
    rows = [f"P0,{day},Corrective" for day in days]
    rows.append(f"P0,{days[-1] + datetime.timedelta(later)},Inspection")
    found = run(f"{LIVES} --as-of last", ";".join(["Asset,Date,Order type", *rows])).json
    assert found["parts"][0]["oldest_age"] == (later if is_trusted else 8)
    assert any("dated far" in warning for warning in found["warnings"]) != is_trusted


def test_a_lead_time_may_be_as_long_as_a_plant_lasts(run):
    """As it is where one order must cover the whole of that time."""
    assert run(LISTED, f"{ITEM};Gasket,6.5,31 years,25").code == 0


def test_a_header_of_endless_brackets_is_no_traceback(run):
    assert run("fit f.csv", f"Time,a{'()' * 1000};{{age}},1").code in (0, 2)
