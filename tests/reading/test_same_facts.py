"""One set of facts, however it is spelt and laid out, gives one result, or else a question."""

import csv
import datetime
import io
import math
import os
import random
from collections import Counter
from pathlib import Path

import pytest

from tests.reading.facts import (
    AGES,
    DAYS,
    DUE,
    END,
    JOBS,
    LISTED,
    LIVES,
    LOG,
    TODAY,
    USE,
    fitted,
    weibull,
    weibull_of,
    write,
    yearly,
)
from tests.tables.test_same_as_csv import Formatted, as_xlsx

SEEDS = range(int(os.environ.get("READING_SEEDS", "24")))
WORDS = {  # in plain English; SAP's English, German, Spanish and Portuguese; and Maximo
    "part": "Part|Material|Materialnummer|Material|Material|ITEMNUM",
    "asset": "Asset|Equipment|Equipment|Equipo|Equipamento|ASSETNUM",
    "done on": "Date|Basic start date|Eckstarttermin|Fin real|Data-base do início|ACTFINISH",
    "kind": "Work type|Order Type|Auftragsart|Clase de orden|Tipo de ordem|WORKTYPE",
    "state": "Order status|System status|Systemstatus|Status del sistema|Status do sistema|STATUS",
    "done": "Closed|TECO CNF|TABG RÜCK|CTEC NOTI|ENTE CONF|COMP",
    "open": "Deferred|CRTD|EROF|ABIE|ABER|WAPPR",
    "posted": "Date|Posting Date|Buchungsdatum|Fe.contabilización|Data de lançamento|TRANSDATE",
    "quantity": "Qty|Qty in Un. of Entry|Menge|Cantidad|Qtd.  UM registro|QUANTITY",
    "movement": "Type|Movement Type|Bewegungsart|Clase de movimiento|Tipo de movimento|TRANSTYPE",
    "issue": "Issue|261|261|201|261|ISSUE",
    "receipt": "Receipt|101|101|101|101|RECEIPT",
    "price": "Unit price|Moving price|Gleitender Preis|Precio variable|Preço Unit.|AVGCOST",
    "lead": "Lead time (days)|PLIFZ|Planlieferzeit|Plazo entrega "
    "prev.|Prz.entrg.prev.|DELIVERYTIME",
    "remark": "Notes|Supplier|Lieferant|Proveedor|Fornecedor|Vendor",
    "total": "Total|Grand Total|Summe|Total|Total|Total",
}
DATES = "%Y-%m-%d|%d.%m.%Y|%m/%d/%Y|%d/%m/%y|%y/%m/%d|%d-%b-%Y|%B %d, %Y|%Y%m%d|%a %d %b %y 00:00"
PARTS = {"Gasket": 2.5, "4711": 1250, "Öl filter": 3}  # the pieces in each issue
PRICES = {"Gasket": (6.5, 28), "4711": (1234.56, 14), "Öl filter": (80, 45)}  # and the lead times


class Style:
    """One way to write a file."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.pick, system = self.rng.choice, self.rng.randrange(6)
        self.words = {key: spellings.split("|")[system] for key, spellings in WORDS.items()}
        self.dates, self.marks = self.pick(DATES.split("|")), self.pick([",.", ".,", " ,", "'."])
        self.grouping, self.is_book = self.pick(["", ","]), self.rng.random() < 0.25

    def name(self, name):
        padded = name.zfill(self.pick([4, 8, 18])) if name.isdecimal() else name
        return self.pick([str, str.upper, str.lower, " {} ".format])(padded)

    def cell(self, value):
        if isinstance(value, datetime.date):
            serial = Formatted((value - datetime.date(1899, 12, 30)).days, "dd.mm.yyyy", "")
            return serial if self.is_book else value.strftime(self.dates)
        if isinstance(value, str) or self.is_book:
            return value
        text = f"{abs(value):{self.grouping}}".translate(str.maketrans(",.", self.marks))
        return self.pick(["-{}", "{}-", "({})"]).format(text) if value < 0 else text

    def save(self, headers, rows, summed=None, fixed=0):
        """The last `fixed` columns keep their order, and the column `summed` may get totals."""
        pick, case = self.pick, self.pick([str, str.upper, str.lower])
        headers, rows = [self.words.get(h, h) for h in headers], self.rng.sample(rows, len(rows))
        order = self.rng.sample(range(len(headers) - fixed), len(headers) - fixed)
        order += range(len(order), len(headers))
        extra = pick([[], [self.words["remark"]]])
        grid = [
            [*(row[x] for x in order), *[pick(["", "Acme; Ltd", "x, y"])] * len(extra)]
            for row in rows
        ]
        if summed and order[0] != summed and pick([False, True]):
            for label, at, part in (
                (self.words["total"], len(rows), rows),
                ("Subtotal", 9, rows[:9]),
            ):
                sums = (sum(row[x] for row in part) if x == summed else "" for x in order[1:])
                grid.insert(at, [label, *sums, *[""] * len(extra)])
        titles = pick([[], [["Export"], ["Printed by MK on 2025-07-01"], []]])
        grid = [*titles, [case(h) for h in [*(headers[x] for x in order), *extra]], *grid]
        grid = [[*map(self.cell, row), *[""] * (len(grid[-1]) - len(row))] for row in grid]
        # Between commas a point is a decimal point, so 1.250 never stands for 1250 there.
        delimiter = pick(";\t|" if self.grouping and self.marks == ".," else ",;\t|")
        csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(grid)
        encoded = text.getvalue().encode(pick(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
        Path("f.csv").write_bytes(as_xlsx(grid) if self.is_book else encoded)


def log(style, run):
    kinds, done = style.pick([("Preventive", "Corrective"), ("PM", "CM")]), style.words["done"]
    tags = {"P0": "Pump 1", "P1": "10023", "P2": "Kühler"}
    rows = [[style.name(tags[asset]), day, kinds[failed], done] for asset, day, failed in JOBS]
    rows.append(["Pump 1", DAYS[4], kinds[0], style.words["open"]])
    style.save(["asset", "done on", "kind", "state"], rows)
    return run(LOG), fitted, weibull_of(JOBS)


def lives(style, run):
    header, *flags = style.pick(
        [("Status", "S", "F"), ("Failed", "no", "yes"), ("Suspended", 1, 0)]
    )
    units = [(age, n % 4 != 3) for n, age in enumerate(AGES)]
    ages, per_day = style.pick(
        [("Age (days)", 1), ("Operating hours", 24), ("Life [weeks]", 1 / 7), ("", 0)]
    )
    if ages:
        style.save([ages, header], [[round(age * per_day, 5), flags[f]] for age, f in units], 0)
    else:
        ends = [day if failed else END for day, (_, failed) in zip(DAYS, units, strict=True)]
        rows = zip(ends, units, strict=True)
        rows = [
            [end - datetime.timedelta(age), end if f else "", flags[f]] for end, (age, f) in rows
        ]
        style.save(["Install date", "Date removed", header], rows)
    found = run(f"{LIVES} --time-unit day" + " --as-of 2025-06-30" * (not ages))
    return found, fitted, weibull([(age, age if failed else math.inf) for age, failed in units])


def by_name(read):
    return lambda found: {p["name"].lower().lstrip("0"): read(p) for p in found.json["parts"]}


def history(style, run):
    write(
        ";".join(["Part,Price,Lead time,Order cost", *(f"{p},5,9,25" for p in PARTS)]), "list.csv"
    )
    use = {name.lower(): yearly(24 * size) for name, size in PARTS.items()}
    if style.rng.random() < 0.3:
        months = [datetime.date(2023 + n // 12, n % 12 + 1, 1) for n in range(5, 30)]
        issues = Counter(day.replace(day=1) for day in DAYS)
        label = style.pick(["%Y-%m", "%b %y", "%m.%Y", "%B %Y"])
        rows = [[style.name(p), *(issues[m] * size for m in months)] for p, size in PARTS.items()]
        style.save(["part", *(month.strftime(label) for month in months)], rows, fixed=25)
        use = {name.lower(): pytest.approx(24 * size * 12 / 25) for name, size in PARTS.items()}
    else:
        sign, width = style.pick([1, -1]), style.pick([3, 4])
        moves = [(p, day, sign * size, "issue") for p, size in PARTS.items() for day in DAYS]
        moves += [("Gasket", day, 40, "receipt") for day in DAYS[::5] if width == 4]
        rows = [[style.name(p), day, size, style.words[way]][:width] for p, day, size, way in moves]
        style.save(["part", "posted", "quantity", "movement"][:width], rows, summed=2)
    return run(USE), by_name(lambda part: part["plan"]["demand"]), use


def parts_list(style, run):
    write(";".join(["Date,Part,Quantity", *(f"{{day}},{p},10" for p in PRICES)]), "issues.csv")
    style.save(["part", "price", "lead"], [[style.name(p), *v] for p, v in PRICES.items()])
    terms = {p.lower(): (price, yearly(240 * days / 365)) for p, (price, days) in PRICES.items()}
    read = by_name(lambda part: (part["unit_price"], part["plan"]["lead_time_demand"]))
    return run(f"{LISTED} --set spares.order_cost=25"), read, terms


def installed(style, run):
    ages = {f"A{n}": (TODAY - day).days for n, day in enumerate(DAYS[:12])}
    header, per_day = style.pick(
        [("Age", 1), ("Age (h)", 24), ("Fitted on", 0), ("Last replaced", 0)]
    )
    rows = [
        [tag, age * per_day or TODAY - datetime.timedelta(age), style.name("4711")]
        for tag, age in ages.items()
    ]
    style.save([style.pick(["Position", "asset"]), header, "part"], rows)

    def read(found):
        return {job["position"]: job["age"] for job in found.json["jobs"]}

    return run(f"{DUE} --set name=4711 --interval 900"), read, pytest.approx(ages)


@pytest.mark.parametrize("kind", [log, lives, history, parts_list, installed])
def test_any_spelling_gives_the_same_result_or_a_question(run, kind):
    asked, misread = {}, {}
    for seed in SEEDS:
        found, read, facts = kind(Style(seed), run)
        if found.code == 2:
            asked[seed] = found.err
        elif read(found) != facts:
            misread[seed] = read(found)
    assert not misread
    assert {seed: text[:200] for seed, text in asked.items() if " --" not in text} == {}
    assert len(asked) <= len(SEEDS) / 3, asked
