"""Tables that are easy to misread in silence, and ordinary ones that are easy to refuse."""

import datetime
import io
import math
import random
import zipfile
from pathlib import Path

import pytest

from tests.reading import facts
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
    table,
    weibull,
    weibull_of,
    write,
    yearly,
)
from tests.tables.test_same_as_csv import Formatted, as_xls, as_xlsx

HISTORIES = {
    "letter case": "Date,Part,Quantity;{day},{Gasket/GASKET/ gasket },10",
    "account is not count": "Transaction Date,Item,Transaction Type,Quantity;"
    "{day},Gasket,{WIP component issue/Account issue/Account alias issue},-10",
    "base unit": "Posting Date,Material,Movement Type,Qty in unit of entry,EUn,Quantity,BUn;"
    "{day},Gasket,261,{10-,EA/1-,BOX},10-,EA",
    "subtotals": "Posting Date,Movement Type,Material,Qty in Un. of Entry;{day},261,Gasket,-4;"
    ",,Year 2024,-96;{day},261,Gasket,-6;,,Year 2025,-144;,,,-240",
    "transfers": "Date,Item,In Qty,Out Qty,Voucher #,Warehouse;{day},Gasket,0,-10,A{n},Line 2;"
    "{day},Gasket,0,-10,B{n},Stores;{day},Gasket,10,0,B{n},Line 2",
    "three date columns": "Year,Month,Day,Part,Quantity;{day:%Y,%m,%d},Gasket,10",
    "brackets": 'Date,Part,Qty;{day},Gasket,"{(7,5)/(12,5)}"',
    "weekdays": 'Date,Part,Quantity;"{day:%A, %B %d, %Y}",Gasket,10',
    "SAP in English": "Posting Date,Movement Type,Plant,Storage Location,Material,Material "
    "Description,Batch,Qty in Un. of Entry,Unit of Entry,Cost Center,Material Document,Reason for "
    "Movement,Purchase Order;{day:%m/%d/%Y},{261/201},1000,0001,Gasket,Flat,,-10,EA,4100,49{n},0,;"
    "{day:%m/%d/%Y},101,1000,0001,Gasket,Flat,,12,EA,,50{n},0,45{n}",
    "SAP in German": "Material,Materialkurztext,Werk,Lagerort,Bewegungsart,Materialbeleg,Position,"
    "Buchungsdatum,Menge in ErfassME,ErfassungsME,Betrag Hauswähr;"
    'Gasket,Flach,1000,0001,261,49{n},1,{day:%d.%m.%Y},10-,ST,"65,00-";'
    'Gasket,Flach,1000,0001,101,50{n},1,{day:%d.%m.%Y},12,ST,"78,00"',
    "SAP in Spanish": "Material,Texto breve de material,Centro,Almacén,Clase de movimiento,Texto "
    "de clase-mov.,Ctd.en UM entrada,Cantidad,Un.medida de entrada,Fe.contabilización,Fecha de "
    "documento,Documento material,Posición doc.mat.,Impte.mon.local;"
    "Gasket,Junta,1000,0001,261,SM para orden,-10,-10,UN,{day:%d.%m.%Y},01.01.2023,49{n},1,-65;"
    "Gasket,Junta,1000,0001,101,EM entrada,12,12,UN,{day:%d.%m.%Y},01.01.2023,50{n},1,78",
    "SAP in Portuguese": "Material,Centro,Depósito,Tipo de movimento,Data de lançamento,Qtd.  UM "
    "registro,UM registro,Montante em MI,Centro custo;Gasket,1000,01,201,{day:%d/%m/%Y},-10,UN,-65,"
    "{4100/4200};Gasket,1000,01,101,{day:%d/%m/%Y},12,UN,78,",
    "Maximo": "ITEMNUM,STORELOC,SITEID,TRANSDATE,ISSUETYPE,QUANTITY,LINECOST,REFWO;"
    "Gasket,CENTRAL,BEDFORD,{day} 08:30:00,ISSUE,-13,84.5,{n};"
    "Gasket,CENTRAL,BEDFORD,{day} 15:00:00,RETURN,3,-19.5,{n}",
}
LOGS = {
    "one tag at two plants": "Plant,Equipment,Date,Order type;{A,P1/B,P1/A,P2},{day},{kind}",
    "work not done": "Asset,Date,Work type,Order status;{asset},{day},{kind},Closed;"
    "{asset},{day:%Y-%m}-28,Preventive,{Not completed/Deferred/Scheduled/Cancelled}",
    "three date columns": "Asset,Day,Month,Year,Order type;{asset},{day:%d,%b,%Y},{kind}",
    "SAP in English": "Equipment,Superior Order,Maintenance Plan,Order,User Status,Description,"
    "Order Type,MaintActivityType,Total planned costs,Total actual costs,Created On,Basic start "
    "date,Basic finish date,Main Work Center,System status;{asset},,,40{n},,Seal,{kind},002,90,"
    "{age},2023-05-01,{day},{day},MECH,TECO CNF;P0,,,41,,Seal,Preventive,002,90,0,2023-05-01,"
    "2024-05-05,2024-05-05,MECH,CRTD MANC",
    "SAP in German": "Auftrag,Auftragsart,Equipment,Eckstarttermin,Systemstatus,Summe Istkosten;"
    "40{n},{kind},{asset},{day:%d.%m.%Y},TABG RÜCK,{age};41,Preventive,P0,05.05.2024,EROF,0",
    "SAP in Spanish": "Orden,Clase de orden,Equipo,Fecha de inicio extrema,Status del sistema;"
    "40{n},{kind},{asset},{day:%d.%m.%Y},CTEC NOTI;41,Preventive,P0,05.05.2024,ABIE",
    "SAP in Portuguese": "Ordem,Tipo de ordem,Equipamento,Data-base do início,Status do sistema;"
    "40{n},{kind},{asset},{day:%d.%m.%Y},ENTE CONF;41,Preventive,P0,05.05.2024,ABER",
    "Maximo": "WONUM,ASSETNUM,WORKTYPE,STATUS,ACTFINISH,SITEID;"
    "{n},{asset},{CM/EM/CM/PM},{COMP/CLOSE},{day},BEDFORD;41,P0,PM,WAPPR,2024-05-05,BEDFORD",
}
LISTS = {
    "two bins": f"{ITEM},Storage Bin,On hand;Gasket,6.5,28,25,B1,1;Gasket,6.5,28,25,B2,47",
    "usual remarks": "Part,Price per unit,Lead time,Order cost,Buyer,Drawing,Colour,On hand;"
    "Gasket,6.5,4 weeks,25,B1,D-17,grey,48",
    "SAP by bin": "Material,Base Unit of Measure,Total Stock,Available stock,Storage Bin,Plant,"
    "Storage location,Batch;Gasket,EA,9,8,A1,1000,0001,;Gasket,EA,40,40,A2,1000,0001,",
    "SAP in German": "Material,Materialkurztext,Werk,Basis-ME,Frei verwendbar,Gleitender Preis,"
    "Preiseinheit,Planlieferzeit;Gasket,Flach,1000,ST,48,650,100,28",
    "SAP in Spanish": "Centro,Almacén,Material,Libre utilización,Unidad medida base,Stock en "
    "tránsito;1000,0001,Gasket,40,UN,0;1000,0002,Gasket,8,UN,5",
    "SAP in Portuguese": "Material,Txt.brv.material,Prz.entrg.prev.,Estoque total,Ponto "
    "reabastec.,Estoque máximo,Estoque de segurança,Preço Unit.,Criticidade,Fornecedor;"
    'Gasket,Junta,28,48,10,60,5,"6,50",A,Acme',
    "Maximo": "ITEMNUM,DESCRIPTION,SITEID,CURBAL,MINLEVEL,AVGCOST,DELIVERYTIME,ISSUEUNIT;"
    "Gasket,Flat,BEDFORD,48,10,6.5,28,EACH",
}
DOUBTS = [
    (USE, "Date,Part,Plant,Quantity;{day},Gasket,{1000/2000},10", "--where Plant="),
    (USE, "Date,Part,Quantity,BUn;{day},Gasket,{10,EA/1,BOX}", "BOX"),
    (USE, "Date,Part,Quantity,Zq;{day},Gasket,{10,EA/1,BOX}", "BOX"),
    (USE, "Date,Part,Quantity;{day},Gasket,{10 EA/1 BOX}", "BOX"),
    (USE, "Material,Clase de movimiento,Fecha,Cantidad;Gasket,101,{day},9", "no movement is an"),
    (USE, "Material,Zq,Date,Quantity;Gasket,{101/261},{day},9", "--column movement=Zq"),
    (USE, "Date,Part,Quantity,Status;{day},Gasket,10,{Posted/Cancelled}", "Status!=Cancelled"),
    (USE, "Date,Part,Quantity;{day:%y/%m/%d},Gasket,10", "--date-order ymd"),
    (USE, "Date,Part,Type,Qty;{day},Gasket,Issue,{" + "-9/" * 14 + "9/" * 10 + "}", "its sign"),
    (USE, "Part,Zq,2024-01,2024-02,2024-03;Gasket,Quantity,9,9,9;Gasket,Value,65,65,65", "Value"),
    (LOG, "Asset,Date,Work type,Order status;{asset},{day},{kind},{Closed/Closed/Zq}", "'Zq'"),
    (DUE, "Position,Installed,Status;A{n},{day},{In service/Removed}", "Status!=Removed"),
    (DUE, "Position,Installed,Age (h);A,2025-12-06,6540", "--column age=none"),
    (
        f"{LIVES} --ages cumulative --repaired",
        "Unit,Hours,Event;A,{run},Oil change;A,9000,End",
        "Oil",
    ),
    (f"{LIVES} --as-of 9999-12-31", ORDERS, "--as-of"),
    (f"{USE} --as-of 9999-12-31", ISSUES, "--as-of"),
    (LISTED, f"{ITEM};Gasket,6.5,999 years,25", "Lead time"),
    (LISTED, f"{ITEM};Gasket,6.5,2/3 weeks,25", "range"),
    (f"{DUE} --set 'spares.lead_time=999 years'", "Position,Age;A,5", "lead_time"),
    (f"{DUE} --set 'spares.lead_time=2/3 weeks'", "Position,Age;A,5", "range"),
]


@pytest.mark.parametrize("kind", HISTORIES)
def test_a_history_gives_the_pieces_used(run, kind):
    assert demand(run(USE, HISTORIES[kind])) == yearly(240)


@pytest.mark.parametrize("kind", LOGS)
def test_a_log_gives_the_lives(run, kind):
    assert fitted(run(LOG, LOGS[kind])) == weibull_of(JOBS)


@pytest.mark.parametrize("kind", LISTS)
def test_a_list_gives_the_price_lead_time_and_stock(run, kind):
    lacking = kind in ("SAP by bin", "SAP in Spanish")
    terms = "--set spares.unit_price=6.5 --set spares.lead_time=28" * lacking
    [part] = run(f"{LISTED} --set spares.order_cost=999 {terms}", LISTS[kind]).json["parts"]
    assert part["unit_price"] == 6.5
    assert part["plan"]["lead_time_demand"] == yearly(240 * 28 / 365)
    schedule = "schedule defaults.yaml --parts f.csv --history issues.csv --today 2026-01-05"
    assert run(f"{schedule} --set spares.order_cost=9 {terms}").json["parts"][0]["on_hand"] == 48


@pytest.mark.parametrize(("command", "text", "named"), DOUBTS, ids=[d[2] for d in DOUBTS])
def test_a_doubt_is_asked_about(run, command, text, named):
    assert named in question(run(command, text))


def test_a_list_for_one_plant_takes_only_that_plants_issues(run):
    write(f"{ITEM},Plant;Gasket,6.5,28,25,1000", "list.csv")
    found = run(USE, "Date,Part,Plant,Quantity;{day},Gasket,2000,50;{day},Gasket,1000,10")
    assert demand(found) == yearly(240)


def test_a_filter_that_reaches_one_file_names_the_other(run):
    text = "Date,Part,Plant,Quantity;{day},Gasket,2000,50;{day},Gasket,1000,10"
    found = run(f"{USE} --where Plant=1000", text)
    assert demand(found) == yearly(240)
    notes = {each["path"]: " ".join(each["notes"]) for each in found.json["readings"]}
    assert "Plant=1000" in notes["list.csv"] and "f.csv" in notes["list.csv"]


def test_pieces_are_not_planned_as_boxes(run):
    write(f"{ITEM},UOM;Gasket,65,28,25,BOX", "list.csv")
    asked = question(run(USE, "Date,Part,Quantity,UOM;{day},Gasket,10,EA"))
    assert "'EA'" in asked and "'BOX'" in asked


def test_a_small_percentage_a_month_is_as_written(run):
    found = run(LISTED, f"{ITEM},Holding rate (% per month);Gasket,10,28,25,0.9").json
    plain = run(LISTED, f"{ITEM},Holding cost per year;Gasket,10,28,25,{10 * 0.009 * 12}").json
    assert found["totals"] == pytest.approx(plain["totals"])


@pytest.mark.parametrize(
    ("name", "spellings"), [("00123", "123/0000123"), ("O ring", "o  RING/O ring")]
)
def test_zeros_and_blanks_make_no_other_part(run, name, spellings):
    write(f"{ITEM};{name},6.5,28,25", "list.csv")
    assert demand(run(USE, f"Date,Part,Quantity;{{day}},{{{spellings}}},10")) == yearly(240)


def test_a_padded_name_keeps_its_records(run):
    write("Equipment,Date,Order type,Component;{asset},{day},{kind},123", "log.csv")
    records = "--set lifetime.records=log.csv --set lifetime.as_of=2025-06-30"
    text = f"{ITEM},Preventive cost,Corrective cost;00123,380,28,25,900,6500"
    [part] = run(f"{LISTED} {records}", text).json["parts"]
    assert part["demand_source"] == "lifetime" and part["plan"]["interval"] > 0


def test_two_spellings_of_an_asset_are_both_named(run):
    found = run(LOG, "Equipment,Date,Order type;{Pump north/B/C/Pump-north/B/C},{day},{kind}")
    assert any("Pump north" in w and "Pump-north" in w for w in found.json["warnings"])
    assert fitted(found) == weibull_of(JOBS)


def test_a_part_called_media_is_no_average(run):
    found = run(LISTED, f"{ITEM};Gasket,10,14,25;Belt,30,14,25;Media,80,14,25").json
    assert {part["name"] for part in found["parts"]} == {"Gasket", "Belt", "Media"}


def test_one_setting_passes_over_all_unknown_columns(run):
    text = f"{ITEM},{','.join(f'Zq{c}' for c in 'abcdefg')};Gasket,6.5,28,25,1,2,3,4,5,6,7"
    assert run(LISTED, text).code == 2
    assert demand(run(f"{LISTED} --ignore '*'")) == yearly(240)


@pytest.mark.parametrize("pieces", [-1, 1])
def test_a_reversal_undoes_its_issue(run, pieces):
    text = "Posting date,Equipment,Movement type,Quantity;{day},{asset},261,1"
    undone = f"{DAYS[6] + datetime.timedelta(3)},P0,262,{pieces}"
    kept = [(asset, day, True) for asset, day, _ in JOBS if day != DAYS[6]]
    assert fitted(run(LOG, f"{text};{undone}")) == weibull_of(kept)


def test_a_failure_that_a_test_finds_lies_since_the_test_before(run):
    rng, rows, spans = random.Random(3), ["Asset,Date,Result"], []
    tests = [facts.END - datetime.timedelta(700 * n) for n in range(5, -1, -1)]
    for valve in range(40):
        rows.append(f"V{valve},{tests[0]},Installed")
        age, life = 0, rng.weibullvariate(3000, 1.2)
        for day in tests[1:]:
            age += 700
            rows.append(f"V{valve},{day},{'Fail' if life < age else 'Pass'}")
            if life < age:
                spans.append((age - 700, age))
                age, life = 0, rng.weibullvariate(3000, 1.2)
        spans += [(age, math.inf)] * (age > 0)
    found = run(f"{LOG} --status pass=ignored --status fail=found_failed", ";".join(rows))
    assert fitted(found) == weibull(spans)


@pytest.mark.parametrize(("size", "wrong"), [(24, [5]), (6, [2]), (24, [3, 9, 14, 20])])
@pytest.mark.parametrize(
    ("command", "text", "year"),
    [(USE, ISSUES, "2002"), (USE, ISSUES, "2052"), (LOG, ORDERS, "2002")],
)
def test_a_mistyped_year_is_named(run, command, text, year, size, wrong):
    rows = table(text).splitlines()[: size + 1]
    for y in wrong:
        rows[y] = rows[y].replace(str(DAYS[y - 1].year), year)
    asked = question(run(command, ";".join(rows)))
    assert f"row {wrong[0] + 1}" in asked and year in asked


MONDAYS = [f"{datetime.date(2025, 1, 6) + datetime.timedelta(weeks=n):%b %d}" for n in range(26)]


@pytest.mark.parametrize(
    ("labels", "options", "days"),
    [
        (MONDAYS, "", 7),
        (MONDAYS, "--period week", 7),
        ([f"2024-P{n:02}" for n in range(1, 14)], "--period '4 weeks'", 28),
        ([f"2024-P{n:02}" for n in range(1, 7)], "--period '2 weeks'", 14),
        (["Oct-99", "Nov-99", "Dec-99", "Jan-00", "Feb-00", "Mar-00"], "", 365 / 12),
    ],
)
def test_periods_have_their_true_length(run, labels, options, days):
    wide = f"Part,{','.join(labels)};Gasket{',10' * len(labels)}"
    long = ";".join(["Part,Period,Quantity", *(f"Gasket,{label},10" for label in labels)])
    for text in (wide, long):
        assert demand(run(f"{USE} {options}", text)) == pytest.approx(10 * 365 / days)


def test_one_faulty_period_is_the_one_that_is_named(run):
    asked = question(run(USE, "Period,Part,Quantity;2024-W{n},Gasket,3;2024-W1x,Gasket,3"))
    assert "row 26" in asked and "row 2:" not in asked


def test_a_lone_year_is_a_year(run):
    assert demand(run(USE, "Part,Period,Quantity;Gasket,2024,160")) == pytest.approx(160)


def test_a_document_line_that_comes_twice_is_warned_of(run):
    found = run(USE, "Material Document,Item,Date,Material,Qty" + ";49{n},1,{day},Gasket,10" * 2)
    assert demand(found) == yearly(240)
    assert any("repeat" in warning for warning in found.json["warnings"])


@pytest.mark.parametrize("n", [10, 23])
def test_a_doubled_reading_is_named(run, n):
    rows = table("Vehicle,Date,Order type,Odometer;{asset},{day},{kind},{run}").splitlines()
    start, _, reading = rows[n + 1].rpartition(",")
    rows[n + 1] = f"{start},{2 * int(reading)}"
    assert f"row {n + 2}" in question(run(LOG, ";".join(rows)))


@pytest.mark.parametrize(
    "text",
    [
        "Position,Installed,Service life (months);A,2025-12-01,48;B,2025-12-01,48",
        "Position,Installed,Last replacement date;A,2015-11-03,2025-12-01;B,2025-12-01,",
    ],
)
def test_a_part_is_as_old_as_its_latest_date(run, text):
    found = run(f"{DUE} --interval 100", text).json
    assert [job["age"] for job in found["jobs"]] == [35, 35]
    assert not any(job["overdue"] for job in found["jobs"])


def test_an_odometer_is_not_the_parts_age(run):
    Path("part.yaml").write_text(Path("part.yaml").read_text().replace("unit: day", "unit: mile"))
    command = f"{DUE} --set 'usage=10 mile/day'"
    assert "age=none" in question(run(command, "Position,Installed,Mileage;Van,2025-12-12,6540"))


def test_failures_that_come_ever_faster_name_repairs(run):
    gaps = [round(700 * 0.85**n * (1.4 if n % 2 else 0.6)) for n in range(25)]
    found = run(LIVES, ";".join(["Time between failures", *map(str, gaps)])).json
    assert any("--repaired" in warning for warning in found["warnings"])
    assert "does harm" not in found["parts"][0]["verdict"]


def test_a_year_alone_is_its_middle(run):
    years = [1937, 1965, 1967, 1952, 1959]
    rows = [f'{year},"{day:%A, %B %d, %Y}"' for year, day in zip(years, DAYS, strict=False)]
    found = run(LIVES, ";".join(["Installed,Removed", *rows]))
    ages = [(day - datetime.date(y, 7, 2)).days for y, day in zip(years, DAYS, strict=False)]
    assert fitted(found) == weibull([(age, age) for age in ages])
    assert any("middle" in note for note in found.json["reading"]["notes"])


def test_epoch_milliseconds_are_dates(run):
    rows = (f"{(day - datetime.date(1970, 1, 1)).days * 86_400_000},Gasket,10" for day in DAYS)
    assert demand(run(USE, ";".join(["Date,Part,Quantity", *rows]))) == yearly(240)


def test_dot_is_a_name_for_the_decimal_point(run):
    found = run(f"{LISTED} --decimal dot", f"{ITEM};Gasket,1.500,28,25")
    assert found.json["parts"][0]["unit_price"] == 1.5
    assert (
        run(f"{LIVES} --decimal dot", "Time;1.500;950;2.250").json["parts"][0]["oldest_age"] == 950
    )


def test_a_workbooks_main_part_may_have_any_name(run):
    rows = [line.split(",") for line in table(ISSUES).splitlines()]
    with zipfile.ZipFile(io.BytesIO(as_xlsx(rows))) as old, zipfile.ZipFile("f.csv", "w") as new:
        for name in old.namelist():
            content = old.read(name).replace(b"workbook.xml", b"book2.xml")
            new.writestr(name.replace("workbook.xml", "book2.xml"), content)
    assert demand(run(USE)) == yearly(240)


def test_an_old_workbooks_date_may_show_milliseconds(run):
    serials = [(day - datetime.date(1899, 12, 30)).days + 0.5123 for day in DAYS]
    rows = [[Formatted(n, "yyyy-mm-dd hh:mm:ss.000", ""), "Gasket", 10] for n in serials]
    Path("f.csv").write_bytes(as_xls([["Date", "Part", "Quantity"], *rows]))
    assert demand(run(USE)) == yearly(240)


@pytest.mark.parametrize("book", [as_xlsx, as_xls])
@pytest.mark.parametrize(
    "name", [(1234567890123456, "0", "1234567890123456"), (12345, r"0000\-000", "0012-345")]
)
def test_a_part_number_in_a_workbook_meets_its_twin_in_text(run, book, name):
    Path("list.csv").write_bytes(book([ITEM.split(","), [Formatted(*name), 6.5, 28, 25]]))
    assert demand(run(USE, ISSUES.replace("Gasket", name[2]))) == yearly(240)


def _silences(run, *rows):
    """Warnings of silence, for three assets with jobs 20 and 30 days apart until the end."""
    days = [facts.END - datetime.timedelta(25 * n + 5 * (n % 2)) for n in range(15)]
    steady = [f"P{n},{day},failed" for n in range(3) for day in days]
    added = [f"{tag},{facts.END - datetime.timedelta(ago)},{kind}" for tag, ago, kind in rows]
    found = run(LOG, ";".join(["Asset,Date,Status", *steady, *added]))
    return [warning for warning in found.json["warnings"] if "stop long before" in warning]


@pytest.mark.parametrize("ages", [[61], [400, 380, 350, 330]])
def test_a_mistyped_tag_is_named(run, ages):
    (warning,) = _silences(run, *[("PO", ago, "failed") for ago in ages])
    assert "'PO'" in warning
    assert "mistyped" in warning


def test_a_silence_of_twice_the_longest_gap_is_no_sign(run):
    assert not _silences(run, ("P3", 60, "failed"))


@pytest.mark.parametrize("jobs", [1, 9])
def test_a_retired_asset_is_rightly_silent(run, jobs):
    rows = [("P3", 300 + 10 * n, "failed") for n in range(jobs)]
    assert len(_silences(run, *rows)) == 1
    assert not _silences(run, *rows, ("P3", 290, "retired"))


def test_one_tag_at_two_stations_is_asked_about(run):
    text = "Asset,Date,Station;{asset},{day},{North/South}"
    assert "--column site=Station" in question(run(LOG, text))


@pytest.mark.parametrize(
    ("text", "setting", "ages"),
    [
        ("Position;Age\nA;1,250\nB;2,5\n", "--decimal comma", [1.25, 2.5]),
        ("Position;Life\nA;1,250\nB;2,5\n", "--decimal comma", [1.25, 2.5]),
        ("Position;Life;Count\nA;1.782;1,0\nB;2.725;1,0\n", "", [1782, 2725]),
    ],
)
def test_an_installed_files_numbers_are_rewritten_once(run, text, setting, ages):
    Path("f.csv").write_text(text)
    assert sorted(job["age"] for job in run(f"{DUE} {setting}").json["jobs"]) == ages
