"""`init --from` and `plan`, as a user meets them."""

import csv
import io
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import maintplan
from benchmarks.plant_files import LAYOUTS, write
from maintplan import cores
from maintplan.jobs.plan import plan as door
from tests.plant.sites import config_of, decisions, exports, plan_of, with_column

ANSWERS = {"A": "400/h", "B": "100/h", "C": "10/h", "order_cost": "60"}


def folder_of(found=None, layout="maximo"):
    write(found or exports(layout), Path("exports"), layout).unlink()


def answer():
    text = Path("plant.yaml").read_text()
    text = re.sub(r"(\w+): how much\?", lambda m: f"{m[1]}: {ANSWERS[m[1]]}", text)
    text = text.replace("reorder_when: which?", "reorder_when: at_or_below")
    Path("plant.yaml").write_text(re.sub(r"(?m)\?( +#.*)$", r"\1", text))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_two_commands_and_a_few_answers_give_the_plan(cli, tmp_path, layout):
    folder_of(layout=layout)
    assert "Answer the 9 lines" in cli("init --from exports").out
    assert len(Path("plant.yaml").read_text().splitlines()) < 50
    still_open = cli("plan")
    assert (still_open.code, still_open.err.count("is still open")) == (2, 9)
    answer()
    assert decisions(maintplan.plan()) == decisions(plan_of(tmp_path / "known", layout=layout))


def test_files_are_known_by_their_headers_and_others_are_named(cli):
    found = exports()
    folder_of(
        {kind: export._replace(name=f"list{n}") for n, (kind, export) in enumerate(found.items())}
    )
    Path("exports/canteen.csv").write_text("Dish,Calories\nSoup,90\n")
    Path("exports/broken.xlsx").write_bytes(b"PK\x03\x04")
    run = cli("init --from exports")
    files = yaml.safe_load(Path("plant.yaml").read_text())["files"]
    assert {kind: each["path"] for kind, each in files.items()} == {
        kind: f"exports/list{n}.csv" for n, kind in enumerate(found)
    }
    assert "canteen.csv: its headers are not those of any export" in run.prose
    assert "broken.xlsx: this is not a readable workbook" in run.prose


def test_order_types_come_with_counts_texts_and_a_proposal(cli):
    found = exports()
    for row in found["orders"].rows:
        row[1] = {"CM": "Z9", "PM": "no: 2", "INSP": "007"}[row[1]]
    folder_of(found)
    cli("init --from exports")
    looks = sum(row[1] == "007" for row in found["orders"].rows)
    text = " ".join(Path("plant.yaml").read_text().split())
    assert f"007: ignored? # {looks} orders, such as 'Safety inspection'" in text
    assert "Z9: failed?" in text
    assert '"no: 2": planned?' in text


def test_it_asks_only_what_bears_on_the_files_that_it_found(cli):
    folder_of(exports(without=["orders", "assets", "bom", "tasks", "purchases"]))
    assert "Answer the 3 lines" in cli("init --from exports").out


def test_it_never_overwrites(cli):
    folder_of()
    Path("plant.yaml").write_text("mine")
    assert [cli(f"init --from exports {flag}").code for flag in ("", "--force")] == [2, 2]
    assert Path("plant.yaml").read_text() == "mine"


def test_a_folder_that_gives_no_plan_says_what_is_needed(cli):
    folder_of({"assets": exports()["assets"]})
    run = cli("init --from exports")
    assert (run.code, Path("plant.yaml").exists()) == (2, False)
    assert "a plan needs work orders" in run.err
    assert "init --from" in cli("plan").err


def test_the_next_export_needs_no_edit(cli):
    def export(name, rows):
        found = exports()
        for kind in ("orders", "items"):
            found[kind] = found[kind]._replace(
                name=f"{kind} {name}",
                rows=found[kind].rows[rows if kind == "orders" else slice(None)],
            )
        folder_of(found)

    export("2025-10-01", slice(None, -20))
    cli("init --from exports")
    answer()
    before = sum(each.failures + each.planned_jobs for each in maintplan.plan().strategies)
    export("2026-01-02", slice(None))
    after = maintplan.plan()
    assert sum(each.failures + each.planned_jobs for each in after.strategies) > before
    assert decisions(after) == decisions(plan_of(Path("known")))


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_at_a_terminal_it_asks_there(cli):
    found = exports()
    for kind in ("items", "assets"):
        with_column(found[kind], "SITEID", lambda *_: "Here")
        found[kind].rows.append(["other", *found[kind].rows[0][1:-1], "There"])
    folder_of(found)
    ours, theirs = os.openpty()
    os.write(ours, b"\n\nmaybe\n\nhere\n400\n100/h\nlots\n10\n60\n20\n\n")
    command = [sys.executable, "-m", "maintplan", "init", "--from", "exports"]
    subprocess.run(command, stdin=theirs, stdout=theirs, stderr=theirs, check=True, timeout=120)
    os.close(theirs)
    shown = os.read(ours, 1 << 16).decode()
    os.close(ours)
    assert shown.count("Which site") == 1
    assert "'maybe' is not known" in shown
    assert decisions(maintplan.plan()) == decisions(plan_of(Path("known")))


def test_the_terminal_shows_one_screen(cli, tmp_path):
    found = exports(without=["bom", "orders.DOWNTIME", "assets.PRIORITY"])
    for row in found["items"].rows:
        row[1] = "[bold]\x1b[2J" + row[1] * 9
    config_of(tmp_path, found)
    run, plan = cli("plan"), maintplan.plan()
    assert (run.err, "\x1b" in run.out) == ("", False)
    assert len(run.out.splitlines()) <= 42
    assert max(map(len, run.out.splitlines())) <= 80
    best = max(plan.strategies, key=lambda each: each.saving)
    assert re.search(rf"{best.item} +\[bold\]", run.out)
    assert f"about {float(f'{plan.totals.saving:.3g}'):,.0f} USD a year" in run.prose
    stakes = [each.at_stake for each in plan.findings]
    assert stakes == sorted(stakes, reverse=True)
    assert len({each.kind for each in plan.findings}) == len(stakes)
    assert plan.findings[0].message in run.prose


def test_json_csv_and_a_workbook_have_every_item(cli, tmp_path):
    import openpyxl

    config_of(tmp_path)
    data, items = cli("plan --format json").json, len(exports()["items"].rows)
    assert (data["format"], len(data["stock"])) == (1, items)
    assert {
        "item",
        "criticality",
        "assets",
        "pieces",
        "failures",
        "lifetime",
        "costs",
        "chance",
    } <= data["strategies"][0].keys()
    rows = list(csv.DictReader(io.StringIO(cli("plan --format csv").out)))
    assert len({row["item"] for row in rows}) == items
    assert cli("plan -o plan.xlsx").code == 0
    book = openpyxl.load_workbook("plan.xlsx")
    assert (book["Min and max"].max_row, book["Intervals"].max_row) == (
        items + 1,
        len(data["strategies"]) + 1,
    )


@pytest.mark.parametrize("line", ["plan -o workorder.csv", "plan --part 400001 -o plant.yaml"])
def test_no_input_is_overwritten(cli, tmp_path, line):
    config_of(tmp_path)
    before = Path(line.split()[-1]).read_bytes()
    assert "is an input" in cli(line).err
    assert Path(line.split()[-1]).read_bytes() == before


def test_a_plants_config_and_a_parts_are_told_apart(cli, tmp_path):
    config_of(tmp_path)
    assert "use `maintplan plan`" in cli("solve plant.yaml").err
    assert "use `maintplan solve`" in cli("plan {configs}/pump-seal.yaml").err


def test_a_long_run_shows_progress(tmp_path):
    lines = []
    maintplan.plan(config_of(tmp_path), progress=lines.append)
    assert {"reading workorder.csv", "estimating the lifetimes", "planned 0 of 20 items"} <= set(
        lines
    )


@pytest.mark.skipif(sys.platform != "linux", reason="forks only there")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
class TestCores:
    @pytest.fixture(autouse=True)
    def _three(self, monkeypatch):
        monkeypatch.setattr(cores, "cores", lambda: 3)

    def test_several_give_the_same_plan(self, tmp_path, monkeypatch):
        monkeypatch.setattr(door, "_TOGETHER", 4)
        alone = plan_of(tmp_path)
        with cores.using_cores():
            assert plan_of(tmp_path) == alone

    def test_batches_come_back_in_order_from_other_processes(self):
        with cores.using_cores():
            found = cores.in_batches(lambda some: [(n, os.getpid()) for n in some], range(11), 2)
        assert [n for n, _ in found] == list(range(11))
        assert len({pid for _, pid in found}) == 3

    def test_a_fault_in_another_process_is_raised_here(self):
        with cores.using_cores(), pytest.raises(ZeroDivisionError):
            cores.in_batches(lambda some: [1 / (n - 1) for n in some], range(3), 1)


@pytest.mark.parametrize(
    ("layout", "proposal"), [("sap", "below"), ("maximo", "at_or_below"), ("workbook", "which")]
)
def test_how_a_min_is_read_is_proposed_only_for_a_known_system(cli, layout, proposal):
    found = exports(layout)
    found["items"].header[6] = "Reorder Point"
    folder_of(found, layout)
    cli("init --from exports")
    assert f"reorder_when: {proposal}?" in Path("plant.yaml").read_text()


def test_it_says_at_once_where_a_needed_column_is_not_found(cli):
    folder_of(exports(without=["items.AVGCOST", "orders.WORKTYPE"]))
    run = cli("init --from exports")
    assert "`files.items.columns: {price: HEADER}`" in run.err
    assert "`files.orders.columns: {type: HEADER}`" in run.err


def test_an_open_line_with_no_proposal_is_told_once(cli):
    found = exports()
    for row in found["orders"].rows:
        if row[1] == "INSP":
            row[1] = "Z7"
            row[found["orders"].header.index("DESCRIPTION")] = "Misc"
    folder_of(found)
    cli("init --from exports")
    assert "Z7: which?" in Path("plant.yaml").read_text()
    run = cli("plan")
    assert run.err.count("error:") == run.err.count("is still open") == 9


def test_a_dated_log_of_parts_is_no_bill_of_materials(cli):
    Path("exports").mkdir()
    rows = [f"2024-0{month}-01,P{month % 2},seal" for month in range(1, 7)]
    Path("exports/log.csv").write_text("\n".join(["Date,Asset,Part", *rows]))
    Path("exports/bill.csv").write_text(
        "\n".join(["Date,Asset,Part,Qty per asset", *(f"{row},2" for row in rows)])
    )
    assert "no column was found for the type" in cli("init --from exports").err
    files = yaml.safe_load(Path("plant.yaml").read_text())["files"]
    assert files == {"orders": {"path": "exports/log.csv"}, "bom": {"path": "exports/bill.csv"}}
