"""A workbook's cell as the text that it shows, so that it means what that text means in CSV."""

import datetime
import re
from functools import lru_cache
from typing import Any, NamedTuple

from maintplan.inputs.tables.money import CURRENCY
from maintplan.inputs.tables.table import Cell, Exact, as_text, tidy
from maintplan.inputs.tables.units import is_pieces

# The parts of a number format (ECMA-376 part 1, 18.8.31). Those without a name show nothing.
_LONGEST = 255  # characters, as in Excel
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<currency>[^]-]*)[^]]*]|\[[^]]*]|[_*].'
    r"|(?P<digits>(?i:general)|[.]?[0#?][0#?.,]*(?:[eE][-+]0+| [#?]+/[#?\d]+|/[#?\d]+)?)"
    r"|(?P<sign>.)",
    re.DOTALL,
)


class NumberFormat(NamedTuple):
    """What a format adds to a number: text round it, a factor, and zeros up to `width` digits.

    A code has a `pattern` in place of those, such as "0000-000".
    """

    before: str = ""
    after: str = ""
    factor: int = 1
    width: int = 0
    pattern: str = ""

    def of(self, value: float) -> Exact:
        """With all the number's digits, however the format rounds it."""
        digits = as_text(value * self.factor).zfill(self.width)
        if self.pattern and digits.isdecimal():
            extra = len(digits) - self.width
            places = iter([digits[: extra + 1], *digits[extra + 1 :]])
            digits = re.sub("0", lambda _: next(places), self.pattern)
        return Exact(f"{self.before}{digits}{self.after}")


def format_between(before: str, after: str, factor: int = 1, width: int = 0) -> NumberFormat | None:
    """None where the text round a number says nothing about it."""
    before, after = tidy(before).lstrip(" (+-−"), tidy(after).strip(" ()-")
    if is_pieces(after):
        after = ""
    if not (before or after or width):
        return None
    return NumberFormat(before, after if after in ("", "%") else f" {after}", factor, width)


@lru_cache(maxsize=1024)
def format_of(number_format: str) -> NumberFormat | None:
    """What a format such as `0%`, `[$€-407]#,##0` or `0 "weeks"` adds to a positive number."""
    texts, digits, factor, shown = [""], "", 1, ""
    for token in _TOKEN.finditer(number_format[:_LONGEST]):
        if token["sign"] == ";":
            break
        if (token["sign"] or "x").lower() in "ymdhs:" and ":" in number_format:
            return None  # a time, whose thousandths of a second would pass for digits
        shown += token[token.lastgroup] if token.lastgroup else ""
        if token["digits"]:
            digits = token["digits"]
            texts.append("")
        elif token.lastgroup:
            texts[-1] += token[token.lastgroup]
            factor = 100 if token["sign"] == "%" else factor
    if re.fullmatch(r"0+(?:[- ]0+)+|0+(?:\.0+){2,}", shown):
        return NumberFormat(width=shown.count("0"), pattern=shown)
    if len(texts) != 2:  # a date, or text
        return None
    if digits.endswith(","):  # shown in thousands, but held in full: only the currency counts
        mark = re.search(CURRENCY, " ".join(texts))
        return format_between("", mark[0]) if mark else None
    width = len(digits) if len(digits) > 1 and not digits.strip("0") else 0
    return format_between(texts[0], texts[1], factor, width)


def as_cell(value: Any) -> Cell:
    """A value from a workbook library: dates become ISO text, and times a number of hours."""
    if isinstance(value, str):
        return tidy(value).strip()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return Exact(f"{value.total_seconds() / 3600:.15g} h")
    return float(value)
