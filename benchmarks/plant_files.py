"""A generated plant's exports, laid out as SAP's lists, as Maximo's, or as one workbook.

`python -m benchmarks.plant_files` writes the sample in configs/plant.
"""

import csv
from functools import cache
from typing import NamedTuple

import xlsxwriter

from benchmarks.harness import ROOT
from benchmarks.plants import HOLDING_RATE, LOST_PRODUCTION, ORDER_COST, date, generate

LAYOUTS = ("sap", "maximo", "workbook")
_HEADERS = {
    "orders": (
        "Order;Order Type;Description;Equipment;Actual finish;System status;Actual work;"
        "Breakdown dur.;Total act.costs",
        "WONUM;WORKTYPE;DESCRIPTION;ASSETNUM;ACTFINISH;STATUS;ACTLABHRS;DOWNTIME;ACTTOTALCOST",
        "Work order;Job type;Task;Machine;Date completed;Status;Labour hours;Downtime (h);Cost;"
        "Part number;Qty",
    ),
    "movements": (
        "Material;Plant;Movement Type;Posting Date;Qty in Un. of Entry;EUn;Order",
        "ITEMNUM;SITEID;ISSUETYPE;ACTUALDATE;QUANTITY;ISSUEUNIT;REFWO",
        "Part number;Site;Transaction type;Date;Qty;UOM;Work order",
    ),
    "items": (
        "Material;Material Description;BUn;Moving price;Planned Deliv. Time;Unrestricted;"
        "Reorder Point;Maximum stock level;Vendor",
        "ITEMNUM;DESCRIPTION;ISSUEUNIT;AVGCOST;DELIVERYTIME;CURBAL;MINLEVEL;MAXLEVEL;VENDOR",
        "Part number;Description;UOM;Unit cost;Lead time (days);On hand;Min;Max;Supplier",
    ),
    "assets": (
        "Equipment;Description;ABC indic.;Start-up date",
        "ASSETNUM;DESCRIPTION;PRIORITY;INSTALLDATE",
        "Machine;Description;Criticality;Commissioned",
    ),
    "bom": ("Equipment;Component;Quantity", "ASSETNUM;ITEMNUM;QUANTITY", "Machine;Part number;Qty"),
    "purchases": (
        "Purchasing Document;Material;Delivery date;Still to be delivered (qty)",
        "PONUM;ITEMNUM;VENDELIVERYDATE;ORDERQTY",
        "PO;Part number;Expected;Open qty",
    ),
    "tasks": (
        "Equipment;Maintenance item text;Cycle;Unit",
        "ASSETNUM;DESCRIPTION;FREQUENCY;FREQUNIT",
        "Machine;Task;Interval;Unit",
    ),
}
_FILES = (
    ("IW39", "MB51", "MM60", "IH08", "IH01", "ME2M", "IP24"),
    ("workorder", "matusetrans", "inventory", "asset", "sparepart", "poline", "pm"),
    ("Jobs", "Stores log", "Stock list", "Machines", "Parts per machine", "On order", "Routines"),
)
_WORDS = {
    "failed": ("PM01", "CM", "BD"),
    "planned": ("PM02", "PM", "PPM"),
    "inspection": ("PM03", "INSP", "CHK"),
    "done": ("TECO CNF PRC", "CLOSE", "Completed"),
    "cancelled": ("CRTD DLFL", "CAN", "Cancelled"),
    "open": ("REL PRC", "APPR", "Open"),
    "issue": ("261", "ISSUE", "Issue"),
    "return": ("262", "RETURN", "Return"),
    "receipt": ("101", "RECEIPT", "Receipt"),
    "months": ("MON", "MONTHS", "months"),
}


class Export(NamedTuple):
    name: str
    header: list
    rows: list


def exports_of(plant, layout="sap"):
    """By kind. Each system holds the same stock rules, in its own reading of a min."""
    n = LAYOUTS.index(layout)
    word = {meaning: words[n] for meaning, words in _WORDS.items()}
    rows = {
        "orders": _orders(plant, word, with_parts=layout == "workbook"),
        "movements": (
            [
                each.item.name.zfill(18 * (layout == "sap")),
                "1000",
                word[each.kind],
                date(each.day),
                -each.pieces if each.kind == "issue" else each.pieces,
                "EA",
                "" if each.order is None else str(4_000_000 + each.order),
            ]
            for each in plant.movements
        ),
        "items": (
            [
                *(i.name, i.text, "EA", i.price, i.lead_days, i.high),
                *(i.low - (layout != "sap"), i.high, f"Vendor {1 + int(i.name) % 6}"),
            ]
            for i in plant.items
        ),
        "assets": ([a.name, a.text, a.criticality, date(a.started)] for a in plant.assets),
        "bom": ([a.name, item.name, item.pieces] for item in plant.items for a in item.assets),
        "purchases": (
            [f"45{item.name}", item.name, date(plant.days + item.lead_days), item.pieces]
            for item in plant.items[::5]
        ),
        "tasks": ([a.name, "Safety inspection", 3, word["months"]] for a in plant.assets),
    }
    return {
        kind: Export(name, _HEADERS[kind][n].split(";"), list(rows[kind]))
        for kind, name in zip(rows, _FILES[n], strict=True)
    }


def _orders(plant, word, with_parts):
    for index, order in enumerate(plant.orders):
        row = [str(4_000_000 + index), word[order.kind], order.text, order.asset.name]
        row += ["" if order.state == "open" else date(order.day), word[order.state]]
        row += [order.hours, order.downtime, order.cost]
        if with_parts:
            row += [order.lines[0][0].name, order.lines[0][1]] if order.lines else ["", ""]
        yield row


def write(exports, folder, layout="sap", more=()):
    """Writes the exports and their plant.yaml with any `more` lines, and returns its path."""
    folder.mkdir(parents=True, exist_ok=True)
    (_write_workbook if layout == "workbook" else _write_lists)(exports, folder, layout)
    n, lines = LAYOUTS.index(layout), ["name: Generated plant", "currency: USD", "files:"]
    for kind, export in exports.items():
        keys = f"path: plant.xlsx, sheet: {export.name}" if n == 2 else f"path: {export.name}.csv"
        if kind == "orders":
            failed, planned, other = (_WORDS[k][n] for k in ("failed", "planned", "inspection"))
            keys += f", types: {{{failed}: failed, {planned}: planned, {other}: ignored}}"
        lines.append(f"  {kind}: {{{keys}}}")
    rates = ", ".join(f"{name}: {rate}/h" for name, rate in LOST_PRODUCTION.items())
    stock = f"order_cost: {ORDER_COST}, holding_rate: {HOLDING_RATE:.0%}/year"
    lines.append(f"lost_production: {{{rates}}}")
    lines.append(f"spares: {{{stock}, reorder_when: {'at_or_below' if n else 'below'}}}")
    (folder / "plant.yaml").write_text("\n".join([*lines, *more]) + "\n")
    return folder / "plant.yaml"


@cache
def _in_german(cell):
    if hasattr(cell, "day"):
        return f"{cell:%d.%m.%Y}"
    return f"{cell:.15g}".replace(".", ",") if isinstance(cell, float) else cell


def _write_lists(exports, folder, layout):
    for name, header, rows in exports.values():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file, delimiter=",;"[layout == "sap"], lineterminator="\n")
            writer.writerow(header)
            writer.writerows((map(_in_german, row) for row in rows) if layout == "sap" else rows)


def _write_workbook(exports, folder, _):
    options = {"default_date_format": "yyyy-mm-dd", "constant_memory": True}
    with xlsxwriter.Workbook(folder / "plant.xlsx", options) as book:
        for name, header, rows in exports.values():
            sheet = book.add_worksheet(name)
            for y, row in enumerate([header, *rows]):
                sheet.write_row(y, 0, row)


def write_plant(plant, folder, layout="sap", more=()):
    return write(exports_of(plant, layout), folder, layout, more)


if __name__ == "__main__":
    config = write_plant(generate(1, assets=24), ROOT / "configs/plant", more=["crew: 20 h/week"])
    about = "# This plant and its exports are generated, by `python -m benchmarks.plant_files`.\n"
    config.write_text(about + config.read_text())
