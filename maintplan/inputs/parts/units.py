"""Units in a parts list: the one that a header states, and what it makes of each cell."""

import math
import re
from collections.abc import Sequence

from maintplan.inputs.lifetime import COMPOSITES
from maintplan.inputs.parts.roles import PRICE_UNIT
from maintplan.inputs.reading import READING_KEYS
from maintplan.inputs.schema import keys_read_as
from maintplan.inputs.tables import Cell, as_text
from maintplan.inputs.tables.money import CURRENCY, currency_named, split_amount
from maintplan.inputs.tables.units import is_money, is_pieces
from maintplan.inputs.values import DURATION, SHARE, unit_name
from maintplan.words import HOURS, quoted

TEXT_KEYS = (
    *("name", "description", "time_unit", "currency", "policy", "formulas", "priorities", "prefer"),
    *(f"lifetime.{key}" for key in ("distribution", "records", "part", *READING_KEYS)),
    *(f"lifetime.{key}" for key in COMPOSITES),
    *("spares.lead_time.distribution", "inspection.warning_time.distribution"),
    *("installed", "today", "shutdowns.dates", "shutdowns.first", "shutdowns.rule"),
    "spares.reorder_when",
)
_MONEY_KEY = re.compile(r"costs\.|.*([_.]cost|price|budget|holding_rate)(\.target)?$")
_RATE_KEY = re.compile(r"usage|.*(holding_rate|stockout_cost|undetected_cost)")
_COUNT_KEYS = (
    *("units", "spares.min_order", "spares.pack_size", "spares.per_job", PRICE_UNIT),
    *("spares.on_hand", "spares.on_order", "spares.max_stock"),
    *("spares.current_min", "spares.current_max", "spares.current_order_quantity"),
)
_YEARLY_SHARES = ("spares.holding_cost", "spares.holding_rate", "discount_rate")
_HIGHEST_YEARLY = (0.6, 0.3)  # holding and discount rates above these are no likelier than under 1%
_BELOW_ONE = re.compile(r"0?\.\d+")
_PERCENT = re.compile(r"(?i)(?:%|percent|pct)(?: of (?:unit )?(?:price|value))?")
_PER = re.compile(r"(?i)(.*?) ?(?:(?:/|\bper |\ban? ) ?([^\W\d]+)|\b(p\.? ?a\.?))")
_RANGE = re.compile(r"([\d.]+) ?(-|–|/|to|or) ?([\d.]+) ?([^\W\d]*)\.?")


def _split_rate(text: str) -> tuple[str, str]:
    """The amount and the "/day" of "5000 per day"; the second is "" where there is no such end."""
    if not (match := _PER.fullmatch(text)):
        return text, ""
    is_yearly = match[3] or match[2].lower() in ("a", "annum")
    return match[1], "/year" if is_yearly else f"/{match[2]}"


def key_and_usable_unit(key: str, unit: str, currency: str) -> tuple[str, str]:
    """The unit that a header gives to its bare numbers; ValueError if it does not suit the key.

    The key changes only for a holding cost per unit of time, which is a holding rate.
    """
    if not unit or key in TEXT_KEYS or unit in ("-", "β", "η", "beta", "eta"):
        return key, ""
    amount, per = _split_rate(unit)
    if key == "spares.holding_cost" and per:
        key = "spares.holding_rate"
    in_money = amount in ("", currency) or re.fullmatch(f"{CURRENCY}|[A-Z]{{3}}", amount)
    if _PERCENT.fullmatch(amount):
        return key, _percent_unit(key, per)
    if key in _COUNT_KEYS and is_pieces(unit):
        return key, ""
    if _RATE_KEY.fullmatch(key) and (in_money or key == "usage"):
        return key, amount + per
    if not per and (key in keys_read_as(DURATION) or (_MONEY_KEY.match(key) and in_money)):
        return key, unit
    raise ValueError(
        f"the unit {quoted(unit)} cannot be converted; give {key} in the config's own units"
    )


def _percent_unit(key: str, per: str) -> str:
    if key == "spares.holding_rate":
        return f"%{per or '/year'}"
    if (key in _YEARLY_SHARES and per in ("", "/year")) or key in keys_read_as(SHARE):
        return "%"
    raise ValueError(f"{key} is an amount, not a percentage; work it out")


def reworded(
    key: str, unit: str, cells: Sequence[Cell], currency: str
) -> tuple[dict[Cell, str], set[str]]:
    """The new text of those cells that need one, and the currencies that the column names."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    worded = set() if "".join(texts).replace(".", "").isdecimal() else set(texts) - {""}
    changed: dict[Cell, str] = {}
    marks: set[str] = set()
    unit, per = _split_rate(unit)
    if _MONEY_KEY.match(key):
        if unit and unit != "%":
            marks.add(unit)
            unit = ""
        changed = {text: _bare_money(text, key, currency, marks) for text in worded}
    elif key in _COUNT_KEYS:
        splits = ((text, split_amount(text)) for text in worded)
        changed = {text: s[0] for text, s in splits if s and s[1] and is_pieces(s[1][-1])}
    if unit or per:
        for cell in set(cells) - {""}:
            text = with_unit(_in_percent(changed.get(cell) or as_text(cell), key, unit, per), unit)
            changed[cell] = text if _split_rate(text)[1] else text + per
    return changed, marks


def _bare_money(text: str, key: str, currency: str, marks: set[str]) -> str:
    """An amount without its currency, which is added to `marks`."""
    amount, per = _split_rate(text) if _RATE_KEY.fullmatch(key) else (text, "")
    number, found = split_amount(amount) or (amount, [])
    if found and all(map(is_money, found)):
        amount = number
        marks.update(map(currency_named, found))
    return amount.removesuffix(currency) + per or text


def _in_percent(text: str, key: str, unit: str, per: str) -> str:
    """Under "%", a number below 1 is a share already, as 0.95 is, where a percentage would be
    absurdly small. A rate is so if it comes to under 1% a year: 0.9% a month is meant."""
    if unit != "%" or not _BELOW_ONE.fullmatch(text):
        return text
    times_a_year = HOURS["year"] / HOURS.get(unit_name(per[1:]), HOURS["year"])
    is_meant = key in _YEARLY_SHARES and float(text) * times_a_year >= 1
    return text if is_meant else f"{float(text) * 100:.15g}"


def with_unit(text: str, unit: str) -> str:
    if not unit or not text[-1:].isdigit():
        return text
    return f"{text}%" if unit == "%" else f"{text} {unit}"


def refusals(key: str, unit: str, cells: Sequence[Cell]) -> dict[int, str]:
    """By row, why a cell that could mean two things is refused."""
    if key in keys_read_as(DURATION):
        refused = _ranges(cells)
    elif key in _YEARLY_SHARES and unit in ("%", "%/year"):
        texts = {cell: as_text(cell) for cell in set(cells)}
        refused = {
            cell: f"may be {text}% or {float(text):.0%} a year; write it with its % sign"
            for cell, text in texts.items()
            if _BELOW_ONE.fullmatch(text) and float(text) > _HIGHEST_YEARLY[key == "discount_rate"]
        }
    else:
        refused = {}
    return {y: refused[cell] for y, cell in enumerate(cells) if cell in refused} if refused else {}


def _ranges(cells: Sequence[Cell]) -> dict[Cell, str]:
    """Why each cell such as "6-8 weeks" or "6/8 weeks" is refused; "1/2 year" is a fraction."""
    refused: dict[Cell, str] = {}
    for cell in set(cells):
        if isinstance(cell, str) and (match := _RANGE.fullmatch(cell)):
            low, sign, high, unit = match.groups()
            if (
                sign == "/"
                and low.isdecimal()
                and high.isdecimal()
                and _is_fraction(int(low), int(high), unit)
            ):
                continue
            refused[cell] = f"{quoted(cell)} reads as a range; give one figure, such as " + quoted(
                f"{high} {unit}".strip()
            )
    return refused


def _is_fraction(top: int, bottom: int, unit: str) -> bool:
    if bottom > 3 * top:  # too wide for a range, as 36/168 is
        return True
    is_singular = not unit.endswith("s") if unit else top == 1
    return is_singular and top < bottom and math.gcd(top, bottom) == 1
