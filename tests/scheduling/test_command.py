"""The installed file, the formats and the exit codes."""

import datetime
import json
import shlex

import icalendar
import openpyxl
import pytest

from tests.scheduling.plant import config, day

SAMPLE = "schedule {configs}/pump-seal.yaml --installed {configs}/positions.csv --today 2026-01-05"


@pytest.fixture
def run(cli, tmp_path):
    def schedule(table, options="", **settings):
        (tmp_path / "config.yaml").write_text(json.dumps(config(installed="in.csv", **settings)))
        (tmp_path / "in.csv").write_text(table, encoding="utf-8")
        return cli(f"schedule config.yaml {options}")

    return schedule


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("position,installed\nA 1,2025-12-22\n", ""),
        ("Plant register\n\nEquipment;Position;Install date\nA;1;22.12.2025 14:30\n", ""),
        ("Tag,Age (weeks),Notes\nA 1,2,x\n", ""),
        ("Position,Age（weeks）,S/N,Make/Model\nA 1,2,77,x\n", ""),
        ("Position;Age\nA 1;336,0 h\n", ""),
        ("Position,Installed,Age\nA 1,,14\n", ""),
        ("Position,Installed,Age\nA 1,2025-12-22,\n", ""),
        ("Position,Installed,Age\nA 1,2025-01-01,14\n", ""),
        ("Position,Last replaced\nA 1,04/03/2026\n", "--date-order dmy --today 2026-03-18"),
        ("Wo,Seit\nA 1,2025-12-22\n", "--column position=Wo --column installed=Seit"),
        ("Part,Position,Age\nSeal,A 1,14\nBelt,A 1,3\n", "--where part=seal"),
    ],
)
def test_ways_to_write_one_position(run, table, options):
    [job] = run(table, f"{options} --format json").json["jobs"]
    assert (job["position"], job["age"]) == ("A 1", pytest.approx(14))


@pytest.mark.parametrize(
    ("header", "cell"), [("Usage", "8 h/day"), ("Usage (h/day)", "8"), ("Hours per week", "56")]
)
def test_a_date_ages_at_the_positions_own_usage(run, header, cell):
    table = f"Position,Installed,{header}\nA,2026-01-02,{cell}\nB,2026-01-02,\n"
    done = run(table, "--format json", time_unit="hour", usage="4 h/day", horizon="5 days")
    assert [(job["age"], job["date"]) for job in done.json["jobs"]] == [
        (24, str(day(2))),
        (12, str(day(7))),
    ]


@pytest.mark.parametrize(
    ("table", "settings", "message"),
    [
        (
            "Position,Installed\nA,2025-01-01\nB,2026-01-06\n",
            {},
            "row 3: Installed: '2026-01-06' is after",
        ),
        ("Position,Age\nA,1\nB,2\na,3\n", {}, "row 4: Position: 'a' is already in row 2"),
        ("Part,Position,Age\nSeal,A,1\nBelt,B,2\n", {}, "row 3: Part: 'Belt' is an unknown part"),
        (
            "Position,Age,Count\nA,1,2\nB,2,\n",
            {"units": 4},
            "rows 2 and 3: 3 positions of 'Seal', but",
        ),
        ("Position,Age,Count\nA,1,1.5\n", {}, "row 2: Count: '1.5' is not a count"),
        ("Position,Age\nA,-1\n", {}, "row 2: Age: '-1' is negative"),
        ("Position,Age\nA,1\nB,\n", {}, "row 3: Age: is empty"),
        ("Position,Age\nA,1\n,2\n", {}, "row 3: Position: is empty"),
        (
            "Position,Installed,Age\nA,,1\nB,,\n",
            {},
            "row 3: Installed: is empty; give the date",
        ),
        ("Position,Installed\nA,03/04/2025\n", {}, "--date-order dmy"),
        ("Position,Age,Usage\nA,1,8 h/day\n", {}, "row 2: Usage: needs a time_unit that measures"),
        ("Position,Colour\nA,red\n", {}, "no column says how old"),
        ("Position,Age\nA,1\n", {"time_unit": "km"}, "time_unit: a schedule needs the calendar"),
        ("Position,Age\nA,1\n", {"horizon": 1e6}, "horizon: must be"),
        ("Position,Age\nA,1\n", {"interval": 0.001}, "horizon: holds about"),
        ("Position,Age\nA,1\n", {"shutdowns": {"first": "2026-02-01"}}, "shutdowns.every: missing"),
        ("Position,Age\nA,1\n", {"today": "5/1/2026"}, "today: must be a date"),
    ],
)
def test_faults_name_their_place(run, table, settings, message):
    done = run(table, **settings)
    assert (done.code, done.out) == (2, "")
    assert message in done.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--set horizon=5000 --by week", "over the limit of 600"),
        ("--budget 0", "--budget: is for a parts list"),
        ("-o in.csv", "in.csv"),
        ("--set installed=12", "the number in service is `units`"),
    ],
)
def test_refused_options(run, tmp_path, options, message):
    done = run(table := "Position,Age\nA,1\n", options)
    assert (done.code, message in done.err) == (2, True)
    assert (tmp_path / "in.csv").read_text() == table


def test_a_list_names_an_unknown_part_and_its_own_way_to_read_the_file(run, tmp_path):
    (tmp_path / "parts.csv").write_text("Part,Units\nSeal,1\nBelt,1\n")
    done = run("Part,Position,Age\nSeal,A,1\nBlet,A,2\n", "--parts parts.csv")
    assert "row 3: Part: 'Blet' is an unknown part; did you mean 'Belt'?" in done.err
    table = "Thing,Position,Age\nSeal,A,1\n"
    assert "`installed_reading.columns: {part: HEADER}`" in run(table, "--parts parts.csv").err
    done = run(table, "--parts parts.csv", installed_reading={"columns": {"part": "Thing"}})
    assert (done.code, "no row for 'Belt'" in done.err) == (0, True)


def test_a_lists_own_installed_file_is_beside_the_list(cli, tmp_path):
    (folder := tmp_path / "plant").mkdir()
    (folder / "parts.csv").write_text("Part,Units,Installed\nSeal,1,seals.csv\n")
    (folder / "seals.csv").write_text("Part,Position,Age\nSeal,A,7\n")
    (tmp_path / "defaults.yaml").write_text(json.dumps(config(), default=str))
    (job,) = cli("schedule defaults.yaml --parts plant/parts.csv --format json").json["jobs"]
    assert (job["position"], job["age"]) == ("A", 7)


@pytest.mark.parametrize(("age", "on_hand", "code"), [(40, 50, 0), (41, 50, 4), (1, 0, 4)])
def test_require_current(run, age, on_hand, code):
    done = run(f"Position,Age\nA,{age}\n", "--require-current", spares={"on_hand": on_hand})
    assert (done.code, "Next jobs" in done.out) == (code, True)


@pytest.mark.parametrize(
    "line", [SAMPLE, "schedule {configs}/parts-defaults.yaml --parts {configs}/parts.csv"]
)
def test_the_next_things_fit_one_screen(cli, line):
    lines = cli(line).out.splitlines()
    assert 10 < len(lines) <= 40
    assert max(map(len, lines)) <= 80


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx", "html", "ics"])
def test_the_same_input_gives_the_same_bytes(run, tmp_path, ending):
    look = {"cost": 5, "warning_time": 25}
    for name in "ab":
        run("Position,Age\nA,1\n", f"-o {name}.{ending}", policy="inspection", inspection=look)
    assert (tmp_path / f"a.{ending}").read_bytes() == (tmp_path / f"b.{ending}").read_bytes()


def test_the_workbook_has_dates_and_words(run, tmp_path):
    run("Position,Age\n=1+1,10\n", "-o a.xlsx", shutdowns={"dates": [str(day(28))]}, currency="EUR")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames[:4] == ["Jobs", "Orders", "Periods", "Shutdown work"]
    job = dict(zip(*book["Jobs"].values, strict=True))
    assert (job["Position"], book["Jobs"]["B2"].data_type) == ("=1+1", "s")
    assert (job["Due"].date(), job["Date"].date(), job["Overdue"]) == (day(30), day(28), "no")
    assert "Cost (EUR)" in next(book["Periods"].values)


def test_the_calendar_keeps_text_and_identity(run, tmp_path):
    name = "Dichtung; a,b \\n " + "ü€" * 40 + "\nEND:VEVENT\nBEGIN:VEVENT"

    def events(table, today):
        assert run(table, f"-o a.ics --today {shlex.quote(str(today))}", name=name).code == 0
        data = (tmp_path / "a.ics").read_bytes()
        assert all(len(line) <= 75 and line.decode() != "\n" for line in data.split(b"\r\n"))
        found = icalendar.Calendar.from_ical(data).walk("VEVENT")
        assert len({event["UID"] for event in found}) == len(found)
        return {str(event["SUMMARY"]): event for event in found}

    old = events("Position,Age\nA,10\nB,20\n", day(0))
    new = events("Position,Age\nB,0\nA,17\n", day(7))
    for position, before, after in (("A", 30, 30), ("B", 20, 47)):
        was, now = (each[f"Replace {name} at {position}"] for each in (old, new))
        assert (was["DTSTART"].dt, now["DTSTART"].dt) == (day(before), day(after))
        assert (was["UID"], was["SEQUENCE"] < now["SEQUENCE"]) == (now["UID"], True)
    assert any(summary.startswith("Order") for summary in old)


def test_without_a_date_it_is_the_computers(cli):
    before = datetime.date.today()
    result = cli("schedule {configs}/pump-seal.yaml --format json").json
    assert result["today"] in (str(before), str(datetime.date.today()))
    assert result["today_from"] == "clock"


def test_a_dear_plan_comes_with_its_advice(cli, tmp_path):
    """Replacing a part that fails at random is a waste, on a calendar too."""
    random = config(lifetime={"distribution": "exponential", "mean": 25}, intervals=[5])
    (tmp_path / "a.yaml").write_text(json.dumps(random | {"prefer": "score"}, default=str))
    assert "by running to failure" in " ".join(cli("schedule a.yaml").out.split())
    cli("schedule a.yaml -o a.html")
    assert "by running to failure" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_assets_whose_rows_end_early_are_said_to_be_left_out(cli, tmp_path):
    rows = "".join(f"A,2024-01-{day:02}\n" for day in (1, 3, 8, 9, 15, 20))
    rows += "B,2024-01-01\nB,2024-03-10\nB,2024-09-01\n"
    (tmp_path / "log.csv").write_text("Asset,Date\n" + rows)
    settings = config(lifetime={"records": "log.csv", "as_of": "last"}, today="2024-09-01")
    (tmp_path / "a.yaml").write_text(json.dumps(settings, default=str))
    found = cli("schedule a.yaml --format json").json
    assert [job["position"] for job in found["jobs"]] == ["B"]
    assert any("left service" in note for note in found["notes"])
