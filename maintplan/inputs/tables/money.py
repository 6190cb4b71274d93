"""Amounts, and the currencies that are written beside them or in a header."""

import re
from collections.abc import Iterable
from functools import lru_cache

_CODES_OF = {
    "$": "..D|MXN|BRL|ARS|CLP|COP",
    "€": "EUR",
    "£": "GBP",
    "¥": "JPY|CNY",
    "kr": "SEK|NOK|DKK|ISK",
}
"""The symbols that leave the code open, or that a config may use as its currency."""
_SAME_AS = {
    "US$": "USD",
    "A$": "AUD",
    "AU$": "AUD",
    "C$": "CAD",
    "CA$": "CAD",
    "NZ$": "NZD",
    "S$": "SGD",
    "HK$": "HKD",
    "R$": "BRL",
    "₹": "INR",
    "RS": "INR",
    "₩": "KRW",
    "₽": "RUB",
    "₺": "TRY",
    "₪": "ILS",
    "ZŁ": "PLN",
    "KČ": "CZK",
    "FT": "HUF",
    "FR": "CHF",
    "SFR": "CHF",
    "EURO": "EUR",
    "EUROS": "EUR",
    "RMB": "CNY",
    "DOLLARS": "$",
    "KR": "kr",
    "R": "ZAR",
}
_CODES = (
    "USD EUR GBP JPY CNY CHF CAD AUD NZD SEK NOK DKK ISK PLN CZK HUF RON BGN TRY RUB UAH INR KRW "
    "SGD HKD TWD MYR THB IDR PHP VND BRL MXN ARS CLP COP PEN ZAR NGN EGP KES AED SAR QAR ILS PKR"
)
_MARKS = sorted([*_CODES_OF, *_SAME_AS, *_CODES.split()], key=len, reverse=True)

CURRENCY = rf"(?i:{'|'.join(map(re.escape, _MARKS))})\.?"
"""A pattern for any currency's symbol or code."""

_AMOUNT = re.compile(
    rf"(?P<lead>[-+−(]?) ?(?P<before>{CURRENCY}|[A-Z]{{3}})? ?(?P<sign>[-+−(]?)"
    r"(?P<digits>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|-) ?(?P<trail>[-)]?) ?"
    rf"(?P<after>{CURRENCY}|[^\W\d_]{{1,12}}\.?)?\)?"
)


@lru_cache(maxsize=256)
def currency_named(mark: str) -> str:
    """One spelling for each currency: "zł" and "pln" are "PLN"."""
    upper = mark.upper().removesuffix(".")
    return _SAME_AS.get(upper, upper)


def split_amount(text: str) -> tuple[str, list[str]] | None:
    """The plain number in "USD 1200", "12.5 €", "(4)" or "4- EA", and the words or symbols by it.

    A minus may follow the number, as SAP writes it, or be a pair of brackets.
    """
    if len(text) > 60 or not (match := _AMOUNT.fullmatch(text)):
        return None
    marks = [mark for mark in (match["before"], match["after"]) if mark]
    if match["digits"] == "-":  # accountants write 0 as "$ -"
        return ("0", marks) if marks else None
    is_negative = {match["lead"], match["sign"]} - {"", "+"} or match["trail"] == "-"
    return ("-" if is_negative else "") + match["digits"], marks


def distinct_currencies(marks: Iterable[str]) -> list[str]:
    """The currencies that these marks stand for: "$" and "USD" are one, "€" and "USD" two."""
    names = {currency_named(mark) for mark in marks if mark}
    for symbol, codes in _CODES_OF.items():
        if any(name != symbol and (symbol in name or re.fullmatch(codes, name)) for name in names):
            names.discard(symbol)
    return sorted(names)
