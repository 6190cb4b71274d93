"""The words that label a total, in the main European languages."""

import re
from collections.abc import Sequence
from enum import Enum, auto

_TOTAL = (
    "totals?|totaal|total[eit]|totaux|totales|sum|summ[ae]|somm[ae]|som|suma|soma|gesamt|"
    "insgesamt|ergebnis|razem|ogółem|celkem|součet|spolu|összesen|yhteensä|i alt|toplam|итого|"
    "всего|σύνολο|合计|合計|总计"
)
_ONLY_TOTAL = (
    r"(?:sub|sous|grand|overall|eind|del|tussen)[- ]?(?:totals?|totaal|total[ei]|summ?a?|som)|"
    r"(?:zwischen|gesamt|end|teil)(?:summe|ergebnis)|(?:total|totale|suma|soma) "
    r"(?:g[ée]n[ée]ral|generale|geral|parcial|parziale|total)|mezisoučet|välisumma|小计|小計|\*+"
)
_STATISTIC = (
    "average|avg|mean|median|count|min|max|minimum|maximum|std ?dev|mittelwert|durchschnitt|"
    "anzahl|moyenne|media|média|promedio|gemiddelde"
)
_ANY_LABEL = re.compile(rf"(?<!\w)(?:{_ONLY_TOTAL}|{_TOTAL}|{_STATISTIC})(?!\w)")


class Label(Enum):
    ONLY_TOTAL = auto()  # "Subtotal", which can be nothing else
    TOTAL = auto()  # "Total", which is also a make of oil
    PHRASE = auto()  # "Pumps total", but also "Total loss"
    STATISTIC = auto()


def labels_among(texts: Sequence[str]) -> dict[str, Label]:
    joined = "".join(texts)
    if joined.isascii() and joined.encode().replace(b".", b"").isdigit():  # quicker as bytes
        return {}
    return {text: label for text in set(texts) if (label := label_of(text))}


def label_of(text: str) -> Label | None:
    folded = text.casefold()
    if len(folded) > 60 or not _ANY_LABEL.search(folded):
        return None
    word = re.sub(r"\(.*\)|[:=.]| [-\d.,]+$", "", folded).strip()
    for label, pattern in (
        (Label.ONLY_TOTAL, _ONLY_TOTAL),
        (Label.TOTAL, _TOTAL),
        (Label.STATISTIC, _STATISTIC),
    ):
        if re.fullmatch(pattern, word) and word.strip("*"):
            return label
    if re.search(rf"(?<!\w)(?:{_ONLY_TOTAL})(?!\w)", word.strip("*")):
        return Label.ONLY_TOTAL
    either = f"{_TOTAL}|\\*+"
    return Label.PHRASE if re.search(rf"^(?:{either})(?!\w)|\s(?:{_TOTAL})$", word) else None
