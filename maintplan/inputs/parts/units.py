"""Units in a parts list: the one that a header states, and what it makes of each cell."""

import math
import re
from collections.abc import Sequence

from maintplan.inputs.lifetime import COMPOSITES
from maintplan.inputs.parts.headers import PRICE_UNIT
from maintplan.inputs.reading import READING_KEYS
from maintplan.inputs.schema import keys_read_as
from maintplan.inputs.tables import Cell, as_text
from maintplan.inputs.tables.money import CURRENCY, split_amount
from maintplan.inputs.tables.shown import PIECES
from maintplan.inputs.values import DURATION, SHARE
from maintplan.words import quoted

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
    is_money = amount in ("", currency) or re.fullmatch(f"{CURRENCY}|[A-Z]{{3}}", amount)
    if _PERCENT.fullmatch(amount):
        if key == "spares.holding_rate":
            return key, f"%{per or '/year'}"
        if (key in _YEARLY_SHARES and per in ("", "/year")) or key in keys_read_as(SHARE):
            return key, "%"
        raise ValueError(f"{key} is an amount, not a percentage; work it out")
    if key in _COUNT_KEYS and PIECES.fullmatch(unit):
        return key, ""
    if _RATE_KEY.fullmatch(key) and (is_money or key == "usage"):
        return key, amount + per
    if not per and (key in keys_read_as(DURATION) or (_MONEY_KEY.match(key) and is_money)):
        return key, unit
    raise ValueError(
        f"the unit {quoted(unit)} cannot be converted; give {key} in the config's own units"
    )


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
        is_rate = _RATE_KEY.fullmatch(key)
        for text in worded:
            amount, own_per = _split_rate(text) if is_rate else (text, "")
            amount, found = split_amount(amount)
            changed[text] = amount.removesuffix(currency) + own_per or text
            marks |= found
    elif key in _COUNT_KEYS:
        splits = ((text, re.fullmatch(r"(\d+(?:\.\d+)?) ?([^\d.]\D*)", text)) for text in worded)
        changed = {text: m[1] for text, m in splits if m and PIECES.fullmatch(m[2])}
    if unit or per:
        for cell in set(cells) - {""}:
            text = with_unit(changed.get(cell) or as_text(cell), unit)
            changed[cell] = text if _split_rate(text)[1] else text + per
    return changed, marks


def with_unit(text: str, unit: str) -> str:
    """Under "(%)" a number below 1 is a share already: 0.95 is 95%."""
    if not unit or not text[-1:].isdigit():
        return text
    if unit == "%" and re.fullmatch(r"0?\.\d+", text):
        return f"{float(text) * 100:.15g}%"
    return f"{text}%" if unit == "%" else f"{text} {unit}"


def refused_ranges(cells: Sequence[Cell]) -> dict[int, str]:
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
    return {y: refused[cell] for y, cell in enumerate(cells) if cell in refused} if refused else {}


def _is_fraction(top: int, bottom: int, unit: str) -> bool:
    if bottom > 3 * top:  # too wide for a range, as 36/168 is
        return True
    is_singular = not unit.endswith("s") if unit else top == 1
    return is_singular and top < bottom and math.gcd(top, bottom) == 1
