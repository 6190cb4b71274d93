"""The files that hand a plan over."""

import csv
import html
import json
import re
from pathlib import Path

import icalendar
import openpyxl
import pytest

from benchmarks.plant_files import write
from maintplan import files
from maintplan.inputs.exports.spec import PlantSpec
from maintplan.inputs.schema import keys
from maintplan.jobs.plan.results import Finding
from maintplan.output.plan.page import summary
from tests.output.test_report import BROWSER
from tests.plant.sites import exports, plan_of
from tests.work.small import (
    day,
    site,
)

NAMES = {"summary.html", "plan.xlsx", "min-max.csv", "orders.csv", "jobs.ics", "plan.json"}
ODD = "=1+1 <b>&é"


@pytest.fixture
def pack(cli, tmp_path):
    found = exports("sap")
    for row in found["items"].rows[:12]:
        row[1], row[5] = f"{ODD} {row[1]}", 1
    write(found, tmp_path, "sap", more=["crew: 12 h/week", "budget: 30000"])
    run = cli("plan -o pack/")
    assert (run.code, "All of it" in run.out) == (0, True)
    return json.loads(Path("pack/plan.json").read_text())


def rows_of(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def words_of(page):
    return html.unescape(re.sub(r"<style.*?</style>|<[^>]+>", " ", page, flags=re.DOTALL))


def contents(folder="pack"):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_each_file_is_the_same_alone_and_on_a_second_run(cli, pack):
    before = contents()
    assert before.keys() == NAMES
    Path("alone").mkdir()
    for name in NAMES:
        cli(f"plan -o alone/{name}")
    assert contents("alone") == before
    assert (cli("plan -o pack").code, contents()) == (0, before)


def test_the_uploads_hold_what_changes_in_the_systems_own_terms(pack):
    changed = [each for each in pack["stock"] if each["changed"]]
    assert 0 < len(changed) < len(pack["stock"])
    columns = ("item", "current_min", "current_max", "min", "max")
    rows = rows_of("pack/min-max.csv")
    assert [[row[key] for key in columns] for row in rows] == [
        [str(each[key]) for key in columns] for each in changed
    ]
    assert all(each["min"] == each["reorder_point"] + 1 for each in changed)
    assert rows[0]["description"].startswith(f"'{ODD}")
    assert [
        (r["vendor"], r["item"], r["date"], float(r["quantity"]))
        for r in rows_of("pack/orders.csv")
    ] == [(o["vendor"], o["item"], o["date"], o["quantity"]) for o in pack["orders"]]
    events = icalendar.Calendar.from_ical(Path("pack/jobs.ics").read_bytes()).walk("VEVENT")
    assert [str(event.start) for event in events] == [job["date"] for job in pack["jobs"]]
    assert len({event["UID"] for event in events}) == len(events)


def test_a_plan_with_nothing_to_do_still_has_every_file(cli, tmp_path):
    site(tmp_path, {"P1": 5}, lacks=["items"], spares={})
    assert cli("plan -o pack").code == 0
    assert Path("pack/orders.csv").read_text().startswith("vendor,item,")
    assert icalendar.Calendar.from_ical(Path("pack/jobs.ics").read_bytes()).walk("VEVENT")


def test_a_job_keeps_its_place_in_the_calendar_from_another_folder(cli, tmp_path):
    found = []
    for name, keys_ in (("a", {}), ("b", {"today": str(day(9))}), ("c", {"name": "Kiln"})):
        (tmp_path / name).mkdir()
        cli(f"plan {site(tmp_path / name, {'P1': 400}, **keys_)} -o {name}/jobs.ics")
        found += icalendar.Calendar.from_ical(Path(name, "jobs.ics").read_bytes()).walk("VEVENT")
    first, later, other = found
    assert first["UID"] == later["UID"] != other["UID"]
    assert later["SEQUENCE"] > first["SEQUENCE"]


def test_the_workbook_is_ready_to_filter_and_print(pack):
    book = openpyxl.load_workbook("pack/plan.xlsx")
    sizes = {
        "Jobs": "jobs",
        "Deferred": "deferred",
        "Orders": "orders",
        "Intervals": "strategies",
        "Min and max": "stock",
        "Data": "reading",
    }
    assert book.active.title == book.sheetnames[0] == "Summary"
    for name, key in sizes.items():
        sheet = book[name]
        assert sheet.max_row == len(pack[key]) + 1
        assert (sheet.auto_filter.ref, sheet.print_title_rows) == (sheet.dimensions, "$1:$1")
        assert (sheet.page_setup.orientation, sheet.sheet_properties.pageSetUpPr.fitToPage) == (
            "landscape",
            True,
        )
        for header, *cells in sheet.columns:
            if any(cell.data_type in "nd" and cell.value is not None for cell in cells):
                assert header.alignment.horizontal == "right"
            assert "f" not in {cell.data_type for cell in cells}
    assert book["Findings"].row_dimensions[2].height >= 30


def test_the_page_has_the_answer_first_and_the_data_last(pack):
    page = Path("pack/summary.html").read_text(encoding="utf-8")
    cover, totals = page.partition("</section>")[0], pack["totals"]
    assert cover.count("<figure") == 1
    for figure in ("saving", "saving_low", "saving_high", "ordered"):
        assert f"{float(format(totals[figure], '.3g')):,.0f}" in cover
    assert re.findall("<h2>(.*)</h2>", page) == [
        *("The weeks", "Jobs that must wait", "Orders"),
        *("Why each interval changes", "Why each min and max changes", "About the data"),
    ]
    changes = sum(each["changed"] for each in pack["strategies"] + pack["stock"])
    assert page.count('<div class="card"><svg') == changes
    assert (ODD in page, ODD in words_of(page)) == (False, True)


@pytest.mark.parametrize(
    ("without", "overrides"),
    [
        (["orders.DOWNTIME", "orders.ACTTOTALCOST", "items.CURBAL"], {"lost_production": None}),
        (["movements.REFWO", "items.AVGCOST"], {}),
        (["orders"], {}),
        (
            [],
            {
                "parts.400002.interval": "3 months",
                "spares.max_stock": 1,
                "parts.400003.today": "2026-01-01",
            },
        ),
        ([], {"parts.400002.limits.availability.min": 0.9999999, "estimate": "mle"}),
    ],
)
def test_the_page_has_no_key_and_no_backtick(tmp_path, without, overrides):
    found = exports(without=without)
    if "orders" in found:
        found["orders"].header.append("Other")
    text = words_of(summary(plan_of(tmp_path, found, **overrides)))
    named = {key for key in (*PlantSpec.model_fields, *dict(keys())) if re.search("[._]", key)}
    assert not [key for key in named | {"`", "plant.yaml", "--", "_"} if key in text]


def test_a_finding_keeps_its_setting_for_the_planner():
    found = Finding("kind", "It is so.").with_setting("Set a_key.")
    assert (found.message, found.plain) == ("It is so. Set a_key.", "It is so.")


def test_the_page_reads_on_a_phone_and_its_first_sheet_stands_alone(pack):
    if not BROWSER:
        pytest.skip("needs Chromium or Chrome on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=BROWSER).new_page()
        page.goto(Path("pack/summary.html").absolute().as_uri())
        page.set_viewport_size({"width": 360, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.evaluate("document.querySelectorAll('section:not(.cover)').forEach(e => e.remove())")
        for paper in ("A4", "Letter"):
            assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 1


@pytest.mark.parametrize("step", ["_write_draft", "replace"])
@pytest.mark.parametrize("folder", ["pack", "new"])
def test_a_pack_is_written_whole_or_not_at_all(cli, tmp_path, monkeypatch, step, folder):
    site(tmp_path, {"P1": 400})
    cli("plan -o pack/")
    Path("pack/notes.txt").write_text("mine")
    before, owner = contents(), Path if step == "replace" else files
    real = getattr(owner, step)

    def failing(path, other):
        if "jobs.ics" in path.name and not path.name.endswith(".old"):
            raise OSError(28, "No space left on device")
        return real(path, other)

    monkeypatch.setattr(owner, step, failing)
    run = cli(f"plan --set parts.seal.hours=7 -o {folder}/")
    assert (run.code, "jobs.ics: cannot be written" in run.err, "in 7 hours" in run.prose) == (
        2,
        True,
        True,
    )
    assert (contents(), Path("new").exists()) == (before, False)


def test_a_pack_replaces_no_export_and_nothing_but_files(cli, tmp_path):
    site(tmp_path, {"P1": 400})
    before = contents(".")
    assert ("orders.csv: this file is an input" in cli("plan -o .").err, contents(".")) == (
        True,
        before,
    )
    Path("pack/jobs.ics").mkdir(parents=True)
    assert "jobs.ics: is in the way" in cli("plan -o pack").err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("-o items.csv/", "this is a file; name a folder"),
        ("-o no/such/", "does not exist"),
        ("-o pack/ --format json", "a pack has no --format"),
        ("-o plan.pdf", "a plan is a folder/"),
        ("--part seal --previous plan.json", "--previous has no part"),
    ],
)
def test_what_cannot_be_written_is_refused_first(cli, tmp_path, options, words):
    site(tmp_path, {"P1": 400})
    before = contents(".")
    run = cli(f"plan {options}")
    assert (run.code, words in run.err, run.out, contents(".")) == (2, True, "", before)
