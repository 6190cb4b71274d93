"""Units: of an age, of measure, and the one that a header states."""

import re
from functools import lru_cache
from unicodedata import normalize

from maintplan.inputs.tables.money import CURRENCY
from maintplan.inputs.tables.vocabulary import headers, meanings, word_key
from maintplan.inputs.values import unit_name
from maintplan.words import HOURS

_LONGEST_HEADER = 300
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")
_SYMBOL = "[%‰$€£¥₹₩₽₺₪]"
_LEADING_SYMBOL = re.compile(rf"({_SYMBOL})\s*(.+)")
_FROM_SYMBOL = re.compile(rf"(.+?)((?:\b[A-Za-z]{{1,2}}(?<!in))?{_SYMBOL}.*)")
_PER_TIME = re.compile(r"(?i)(.+?)(?: ?/ ?|[ _]per[ _])([^\W\d_]+)")
_WORD = re.compile(r"[A-Z]?[a-z]+(?=[A-Z][a-z])|[^\W\d_]+|\d+")  # "LeadTime2" has three
_THOUSANDS = {"1000", "k", "thousand", "thousands"}


def age_unit(word: str) -> str | None:
    """One spelling for a unit of time or of running: "Stunden" is "hour", and "mi" is "miles"."""
    unit = unit_name(word)
    return unit if unit in HOURS else meanings("ages").get(word_key(word))


def measure(word: str) -> str | None:
    """One spelling for a unit of measure: "EA" and "St" are "piece"."""
    return meanings("measures").get(word_key(word))


def unit_key(text: str) -> str:
    """What two cells under a header of units share, if they are the same unit."""
    return measure(text) or meanings("counted").get(word_key(text)) or word_key(text)


def is_pieces(word: str) -> bool:
    """Whether a word after a count adds nothing to it."""
    return measure(word) == "piece"


def is_money(word: str) -> bool:
    return re.fullmatch(CURRENCY, word) is not None


def is_unit(text: str) -> bool:
    """Whether a cell under a header, or a header's last word, may be its unit."""
    in_brackets = re.fullmatch(r"\(\D*\)|\[\D*\]|%|-", text)
    return bool(in_brackets or age_unit(text) or is_money(text) or is_pieces(text))


@lru_cache(maxsize=4096)
def split_header(header: str, worded: bool = True) -> tuple[str, str]:
    """A header's name, and its unit as it is written; "" if it states none.

    The unit may stand in brackets, start at a symbol or be for each unit of time, as in "Age (h)",
    "Price €" and "Cost per year". If `worded`, it may also be a word, as in "Operating hours".
    """
    header = normalize("NFKC", header).strip()
    if len(header) > _LONGEST_HEADER:
        return header, ""
    if match := _BRACKETED.fullmatch(header):
        name, unit = split_header(match[1], worded)
        own = match[2].strip().removeprefix("in ")
        return name, own if own and age_unit(unit) else f"{unit} {own}".strip()
    if (match := _PER_TIME.fullmatch(header)) and age_unit(match[2]) in HOURS:
        name, unit = split_header(match[1], worded)
        is_rate = unit or "/" not in header or "cost" in name.lower()  # "Lead time / days" is none
        if is_rate:
            return name, f"{unit}/{match[2]}"
    if match := _LEADING_SYMBOL.fullmatch(header):
        return match[2], match[1]
    if match := _FROM_SYMBOL.fullmatch(header):
        return re.sub(r"(?i)[\s_]in[\s_]*$", "", match[1]), match[2].strip()
    return _split_at_word(header) if worded else (header, "")


def _split_at_word(header: str) -> tuple[str, str]:
    words = _WORD.findall(header)
    if len(words) > 1 and _may_end_in(words[-1]):
        at = len(words) - 1
    elif found := [n for n, word in enumerate(words) if age_unit(word) and (n or _may_lead(word))]:
        at = found[0]
    else:
        return header, ""
    before = words[: at - 1] if at and words[at - 1].lower() == "in" else words[:at]
    rest, unit = before + words[at + 1 :], words[at]
    if _THOUSANDS & {word.lower() for word in rest}:  # "Age 1000 h" is not in hours
        rest, unit = [w for w in rest if w.lower() not in {*_THOUSANDS, "x"}], f"1000 {unit}"
    return " ".join(rest), unit


def _may_end_in(word: str) -> bool:
    """ "Price unit" and "Time unit" hold units, and are not in one."""
    return word.lower() != "unit" and (is_unit(word) or word.lower() in ("percent", "pct"))


def _may_lead(word: str) -> bool:
    """ "Year" and "Day" are columns of a calendar, and "Min age" has no minutes in it."""
    return word.lower() not in (*HOURS, "min") and len(word) > 1


def is_known_header(name: str) -> bool:
    return word_key(name) in meanings("headers")


def age_unit_of(header: str) -> str | None:
    """The unit of the ages under a header. In brackets it may be any, as in "Life [revs]"."""
    unit = split_header(header)[1]
    is_label = _BRACKETED.fullmatch(header.strip()) or unit.startswith("1000 ")
    return age_unit(unit) or (unit if unit and is_label else None)


def is_a_unit_of_age(header: str) -> bool:
    """As "Hours" and "Operating hours" are."""
    name, unit = split_header(split_header(header, False)[0])
    is_age = age_unit(unit) or unit.startswith("1000 ")
    return bool(is_age) and word_key(name) in ("", *headers("beside_a_unit"))


def is_headed(header: str, terms: str) -> bool:
    """Whether a header, with or without its unit, is one of these terms of the vocabulary."""
    name = split_header(header, False)[0]
    return word_key(name if is_known_header(name) else split_header(header)[0]) in headers(terms)
