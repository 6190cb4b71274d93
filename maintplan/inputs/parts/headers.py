"""The headers of a parts list: the config key that each one means, and the unit that it states."""

import re
from collections.abc import Iterable
from functools import cache
from unicodedata import normalize

from maintplan.decision.preferences import CRITERIA
from maintplan.inputs.lifetime import DistributionSpec
from maintplan.inputs.preferences import GOAL_ALIASES
from maintplan.inputs.reading import READING_KEYS
from maintplan.inputs.schema import keys
from maintplan.inputs.tables.header import is_unit
from maintplan.inputs.values import plain, unit_name
from maintplan.words import HOURS

PRICE_UNIT = "price unit"
"""Not a config key: the number of pieces that SAP's price is for."""

_IN_DAYS = (
    "planned delivery time, planned deliv time, pl deliv time, plnd delivery time, pdt, plifz"
)
_SPELLINGS = {
    "name": "part, part name, part number, part no, part id, item, item number, sku, material, "
    "material number, material no, matnr, itemnum, item no, item code, part code, stock code, p/n",
    "description": "material description, item description, part description, short text, maktx",
    "units": "positions, units in service, qty installed, quantity installed, installed qty, "
    "installed quantity, number installed, units installed, installed base, qty in service, "
    "population",
    "currency": "crcy, waers, currency code",
    "costs.preventive": "preventive cost, planned cost, pm cost, preventative cost",
    "costs.corrective": "corrective cost, failure cost, unplanned cost, cm cost",
    "downtime.preventive": "preventive downtime, planned downtime",
    "downtime.corrective": "corrective downtime, failure downtime",
    "lifetime.shape": "weibull shape, beta, β, weibull beta",
    "lifetime.scale": "weibull scale, eta, η, weibull eta, characteristic life",
    "lifetime.location": "weibull location, failure-free period",
    "lifetime.rate": "rate, failure rate",
    "lifetime.mean": "mean life, mtbf, mttf",
    "lifetime.part": "records part",
    "inspection.warning_time": "warning time, p-f interval",
    "inspection.detection": "detection",
    "inspection.undetected_cost": "undetected cost",
    **{
        f"{time}.{key}": f"{time}.{key}, {time.partition('.')[2]} {key}"
        for time in ("spares.lead_time", "inspection.warning_time")
        for key in DistributionSpec.model_fields
    },
    "shocks.rate": "shock rate",
    "shocks.growth": "shock growth",
    "spares.unit_price": "price, unit cost, moving price, moving average price, mov avg price, "
    "standard price, verpr, stprs, average cost, avgcost, standard cost, stdcost, last cost, "
    "last receipt cost",
    PRICE_UNIT: "price unit, per, peinh",
    "spares.order_cost": "ordering cost",
    "spares.holding_cost": "carrying cost",
    "spares.min_order": "minimum order, moq, min order qty, minimum order quantity, "
    "minimum lot size, min lot size, bstmi",
    "spares.per_job": "pieces per job, qty per job, quantity per job",
    "spares.pack_size": "rounding value, bstrf, order multiple",
    "spares.current_min": "current reorder point, reorder point, reorder level, rop, current rop, "
    "min, minimum, minlevel, min level, minimum level, min stock, minimum stock, minbe, "
    "current minimum",
    "spares.current_max": "max, maximum, maxlevel, max level, maximum level, max stock, "
    "maximum stock, maximum stock level, max stock level, mabst, current maximum",
    "spares.current_order_quantity": "current order qty, reorder quantity, reorder qty, "
    "fixed lot size, bstfe, orderqty",
    "spares.on_hand": "stock on hand, qty on hand, quantity on hand, on hand qty, soh, in stock, "
    "current stock, current balance, curbal, unrestricted, unrestricted stock, labst",
    "spares.on_order": "qty on order, quantity on order, on order qty",
    "spares.lead_time": f"{_IN_DAYS}, delivery time",
    **{f"intervals.{end}": f"interval {end}" for end in ("from", "to", "step")},
    **{
        f"limits.{name}.{side}": f"{side} {name}, {side}imum {name}, {name} {side}"
        for name in CRITERIA
        for side in ("min", "max")
    },
    **{
        f"goals.{name}.target": f"{alias}, goals {alias}, goals {name}, {name} goal, goal {name}"
        for alias, name in GOAL_ALIASES.items()
    },
    **{f"weights.{name}": f"{name} weight, weight {name}" for name in CRITERIA},
}
_REMARKS = (
    "note, notes, comment, comments, remarks, supplier, manufacturer, vendor, plant, plnt, werks, "
    "site, siteid, orgid, itemsetid, storeroom, storage location, sloc, lgort, storage bin, bin, "
    "binnum, material group, matl group, matkl, material type, mtyp, mtart, commodity group, "
    "category, mrp type, mrp controller, purchasing group, valuation class, price control, "
    "abc indicator, abc type, base unit of measure, base unit, bun, meins, uom, unit of measure, "
    "issue unit, order unit, manufacturer part number, safety stock, total stock"
)
_ORDERS_BELOW = (
    "reorder point, minbe, mabst, matnr, maktx, maximum stock level, mrp type, min quantity, "
    f"product min qty, base unit of measure, moving price, unrestricted, labst, {_IN_DAYS}"
)
_OF_MAXIMO = "itemnum, minlevel, curbal, siteid"
_BRACKETED = re.compile(r"(.+?)\s*[(\[]([^()\[\]]+)[)\]]")
_SYMBOL = "[%‰$€£¥₹₩₽₺₪]"
_LEADING_SYMBOL = re.compile(rf"({_SYMBOL})\s*(.+)")
_FROM_SYMBOL = re.compile(rf"(.+?)((?:\b[A-Za-z]{{1,2}}(?<!in))?{_SYMBOL}.*)")
_PER_TIME = re.compile(r"(?i)(.+?)(?: ?/ ?|[ _]per[ _])([^\W\d_]+)")
_LAST_WORD = re.compile(r"(.+)(?:[\s_,/-]|(?<=[a-z])(?=[A-Z][a-z]))([^\W\d_]+)\.?")


@cache
def spellings() -> dict[str, str]:
    """Each spelling of a header, with its key. A key's last word serves where it is unique."""
    every = [key for key, _ in keys() if not re.match(r"goals\.g\d", key)]
    leaves = [k for k in every if k == "intervals" or not any(o.startswith(k + ".") for o in every)]
    ends = [key.rpartition(".")[2] for key in leaves]
    found = {key: key for key in leaves}
    for key, end in zip(leaves, ends, strict=True):
        # In a storeroom, "location" is more often a bin than a Weibull parameter, and "max stock"
        # is today's max.
        settled = key.startswith(("spares.", "shocks.", "lifetime.")) and end != "location"
        if settled and ends.count(end) == 1 and end not in (*READING_KEYS, "part", "max_stock"):
            found[end] = key
    return found | {word: key for key, words in _SPELLINGS.items() for word in words.split(", ")}


@cache
def _plain_spellings() -> dict[str, str]:
    return {plain(spelling): key for spelling, key in spellings().items()}


def _key(name: str) -> str | None:
    if name in spellings():  # before two keys that differ only in their punctuation
        return spellings()[name]
    word = plain(name)
    return _plain_spellings().get(word) or _plain_spellings().get(re.sub("costs$", "cost", word))


def key_and_unit(header: str) -> tuple[str | None, str]:
    """The key of a header, if it is known, and its unit: "" where it states none."""
    name, unit = _name_and_unit(normalize("NFKC", header))
    # SAP's fields, and Maximo's DELIVERYTIME, are in days without saying so.
    if not unit and (
        plain(name) in map(plain, _IN_DAYS.split(",")) or name.lower() == "deliverytime"
    ):
        unit = "days"
    if not unit and plain(name) == "deliverytime":  # anyone's words, in any unit
        return None, ""
    return _key(name), unit


def _name_and_unit(header: str) -> tuple[str, str]:
    if match := _BRACKETED.fullmatch(header):
        name, unit = _name_and_unit(match[1])
        return name, f"{unit} {match[2].strip().removeprefix('in ')}".strip()
    if (match := _PER_TIME.fullmatch(header)) and unit_name(match[2]) in HOURS:
        name, unit = _name_and_unit(match[1])
        if unit or "/" not in header or "cost" in name.lower():  # "Lead time / days" is no rate
            return name, f"{unit}/{match[2]}"
    if match := _LEADING_SYMBOL.fullmatch(header):
        return match[2], match[1]
    match = _FROM_SYMBOL.fullmatch(header)
    if not match and not _key(header):
        match = _LAST_WORD.fullmatch(header)
        if match and not (is_unit(match[2]) or match[2].lower() in ("percent", "pct")):
            match = None
    if not match:
        return header, ""
    return re.sub(r"(?i)[\s_]in[\s_]*$", "", match[1]), match[2].strip()


def ordering_below(headers: Iterable[str]) -> str | None:
    """A header that suggests SAP or Odoo, which order only when stock is below the min."""
    words = {plain(header): header for header in headers}
    if words.keys() & set(map(plain, _OF_MAXIMO.split(","))):
        return None
    return next((words[w] for w in map(plain, _ORDERS_BELOW.split(",")) if w in words), None)


def is_remark(header: str) -> bool:
    """Whether a column is a usual one that no plan needs."""
    return plain(header) in map(plain, _REMARKS.split(","))
