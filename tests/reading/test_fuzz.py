"""Our own parsers, on mangled text: no error but the documented one, and no hang."""

import os
import random
import signal
from contextlib import suppress
from pathlib import Path

import pytest

from maintplan.errors import InputError
from maintplan.inputs import values
from maintplan.inputs.tables import Role, TableOptions, money, numbers, periods, read, shown, units
from maintplan.inputs.tables.dates import read_days
from tests.reading.facts import DUE, ISSUES, ITEM, LISTED, LOG, USE, table

SEEDS = range(int(os.environ.get("READING_SEEDS", "12")))
SAMPLES = r"""2024-06-30|30.06.24|6/30/2024 11:59:59 pm|Friday, 1st Dec 2017|20240630|45473.5|1937
2024-06-30T23:00+02:00|1719705600000|31 de enero de 2024|9999-12-31|0001-01-01|1,234.5|1.500|1 234,5
(4)|4- EA|USD 1'200.-|1e308|1e-320|nan|inf|-0|230:10|97,5%|2/3 weeks|1/0|6 h|1_000|2024-W53|Q4 2024
2024-P13|2024-P00|Mar 24|Jan 06|Feb 29|FY 2024|Week 1|Age (h)|Price € per year|Life [1000 km]
Lead time in days|0.00%|#,##0.0,|[$€-407]#,##0;[Red]-0|0 "weeks"|0000\-000|# ?/?|[h]:mm:ss.000"""
SAMPLES = SAMPLES.replace("\n", "|").split("|")
BITS = [
    *"0123456789.,:;/-+ ()[]%\"'\\_#eE€\t\n\0²①٣½ßİ\u00a0\u2212",
    "00",
    "99999999999999999999",
]
RUNS = ["1", " ", "1 ", "1,", "1.", "0-", "a", "a ", "(", "[", "()", "[$", "a/"]


@pytest.fixture(autouse=True)
def no_hang():
    """An alarm interrupts a pattern that backtracks, as a thread could not."""
    if not hasattr(signal, "SIGALRM"):
        pytest.skip("needs an alarm")
    before = signal.signal(signal.SIGALRM, lambda *_: pytest.fail("it hangs"))
    signal.alarm(max(20, len(SEEDS)))
    yield
    signal.alarm(0)
    signal.signal(signal.SIGALRM, before)


def mangled(rng, text=None):
    text = rng.choice(SAMPLES) if text is None else text
    for _ in range(rng.choice([0, 1, 1, 2, 4])):
        at = rng.randint(0, len(text))
        text = (
            text[:at] + rng.choice(["", *BITS, rng.choice(SAMPLES)]) + text[at + rng.randrange(3) :]
        )
    return text


def dates(text):
    cells = (f'"{cell}",1\n' for cell in (text.replace('"', '""'), "03/04/24"))
    Path("f.csv").write_text(f"Date,Cost\n{''.join(cells)}", encoding="utf-8")
    read_days(read(Path("f.csv"), TableOptions(), (Role("date", "date"),)), "date")


def plain_numbers(text):
    cells = (f'"{cell}";1\n' for cell in (text.replace('"', '""'), "1.500"))
    Path("f.csv").write_text(f"Cost;Date\n{''.join(cells)}", encoding="utf-8")
    read(Path("f.csv"), TableOptions(), (Role("cost", "cost", "number"),))


def labels(text):
    for period in (None, 7, 28):
        with suppress(ValueError):
            periods.labelled([text], period)
            periods.labelled([text, text[:-1] + "7", "Jan 20"], period)
    periods.period_columns([text] * 3, range(3))


def header(text):
    text = " ".join(text.split())  # as every cell's spaces are
    units.age_unit_of(text), units.is_unit(text), units.split_header(text, False)


def typed_numbers(text):
    for parse in (values.parse_number, values.parse_share, values.parse_whole):
        with suppress(ValueError):
            parse(text)


def number_format(text):
    if form := shown.format_of(text):
        for value in (0.0, 12345.0, -2.5, 1e300):
            form.of(value)


PARSERS = {
    dates: InputError,
    plain_numbers: InputError,
    **dict.fromkeys((labels, header, number_format), ()),
    **dict.fromkeys((numbers.both_readings, money.split_amount), ()),
    **dict.fromkeys((typed_numbers, values.split_duration, values.parse_date), ValueError),
}


@pytest.mark.parametrize("parse", PARSERS)
def test_a_parser_raises_only_its_own_error(cli, parse):
    rng = random.Random(0)
    for _ in range(len(SEEDS) * (10 if PARSERS[parse] is InputError else 100)):
        with suppress(PARSERS[parse]):
            parse(mangled(rng))


@pytest.mark.parametrize("parse", PARSERS)
def test_a_parser_gets_through_a_very_long_cell(cli, parse):
    for run in RUNS:
        for start, end in (("", "!"), ("1", "x1")):
            with suppress(PARSERS[parse]):
                parse(start + run * (60_000 // len(run)) + end)


@pytest.mark.parametrize(
    ("command", "text"),
    [
        (LOG, "Asset,Date,Order type,Status,Cost;{asset},{day},{kind},Closed,{age}"),
        (LOG, "Asset,Date,Order type,Odometer;{asset},{day},{kind},{run}"),
        (LOG, "Age (h),Status,Count,Entry;{age},{F/F/S},1,0"),
        (LOG, "Installed,Removed;2023-01-01,{day}"),
        (USE, ISSUES),
        (USE, "Year,Month,Day,Part,Movement type,Qty;{day:%Y,%m,%d},Gasket,{261/261/262},3"),
        (USE, "Year,Week,Part,Quantity;2024,{n},Gasket,3"),
        (USE, "Part,2024-01,2024-02,2024-03,2024-04;Gasket,4,0,9,2"),
        (LISTED, f"{ITEM},On hand,Price unit;Gasket,6.5,4 weeks,25,3,1"),
        (DUE, "Position,Installed,Age (days),Count;A,2025-03-04,,1;B,2025-01-01,50,2"),
    ],
)
def test_a_mangled_file_is_read_or_refused(run, command, text):
    for seed in SEEDS:
        rng, rows = random.Random(seed), [line.split(",") for line in table(text).splitlines()]
        for row in rng.choices([rows[0], *rows], k=rng.randint(1, 3)):
            x = rng.randrange(len(row))
            row[x] = mangled(rng, rng.choice([row[x], row[x], None, ""]))
        Path("f.csv").write_text("\n".join(map(",".join, rows)), encoding="utf-8")
        found = run(command)
        assert found.code == 2 or found.json, seed


@pytest.mark.parametrize("rest", ["Month,Day;2024,{1/2/3},{n}", "Week;2024,{n}"])
def test_a_year_of_endless_digits_is_refused(run, rest):
    headers, cells = rest.split(";")
    text = f"Part,Qty,Year,{headers};Gasket,3,{cells}".replace("2024", "9" * 5000)
    assert run(USE, text).code == 2
