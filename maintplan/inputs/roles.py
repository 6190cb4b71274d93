"""The roles and the codes that several kinds of table share."""

from dataclasses import replace

from maintplan.inputs.tables import Column, Role
from maintplan.inputs.tables.codes import Codebook, code_key
from maintplan.inputs.tables.units import is_known_header, measure
from maintplan.inputs.tables.vocabulary import headers, meanings, words_of

_MOST_KINDS = 30  # of status or movement, in a column that is known only by its cells
_RECEIPTS_AND_TRANSFERS = frozenset(map(str, (101, 102, 122, 301, 311, 551, 561, 701, 702)))

ORDER_STATES = Codebook(
    "order_states",
    {"cancelled": ("undone", "done", "open"), "undone": ("done", "open"), "done": ("open",)},
)
_MOVEMENTS = Codebook("movements", {"return": ("issue",), "ignored": ("return",)})


def movement_of(text: str) -> str | None:
    """What a usual word for a movement, or one of SAP's codes, is: issue, return or ignored."""
    words = words_of(text)
    return _MOVEMENTS.meaning(text) or (meanings("directions").get(words[-1]) if words else None)


def is_filled(column: Column) -> bool:
    return any(column.texts)


def has_several(column: Column) -> bool:
    return len(column.values) > 1


def _few_kinds(column: Column) -> list[str]:
    """A sample of a column of codes; nothing if it has too many to be one."""
    sample = [text for text in column.sample if text]
    return sample if len(set(sample)) <= _MOST_KINDS else []


def holds_order_states(column: Column) -> bool:
    """Whether most cells say "Closed", "CAN" or the like. "Planned" alone is a kind of job."""
    sample = [text for text in column.sample if text]
    states = {text for text in set(sample) if ORDER_STATES.meaning(text)}
    telling = any(code_key(text) not in meanings("statuses") for text in states)
    return telling and 2 * sum(text in states for text in sample) > len(sample)


def holds_work_not_done(column: Column) -> bool:
    if not (_few_kinds(column) and holds_order_states(column)):
        return False
    states = set(map(ORDER_STATES.meaning, column.values)) - {None}
    return len(states) > 1 or (states != {"done"} and has_several(column))


def _movement_words(column: Column) -> list[str | None]:
    """Under most headers 201 may be a cost centre, so only words count there."""
    by_code = "type" in column.header.lower()
    return [movement_of(text) for text in _few_kinds(column) if by_code or not text[0].isdigit()]


def _holds_movements(column: Column) -> bool:
    """Whether most rows say "Issue", "Receipt" or the like, or have a site's own short codes."""
    found = _movement_words(column)
    if words_of(column.header) == ["type"] and set(found) == {None}:
        return has_several(column) and max(map(len, column.texts)) <= 4
    is_other = is_known_header(column.header) and "type" not in column.header.lower()
    return "issue" in found and 2 * found.count(None) <= len(found) and not is_other


def _may_hold_movements(column: Column) -> bool:
    """Whether most rows have the codes or words of movements, and not all of them are issues."""
    if is_known_header(column.header) or not (sample := _few_kinds(column)):
        return False
    found = [
        "ignored" if text in _RECEIPTS_AND_TRANSFERS else meaning
        for text, meaning in zip(sample, map(movement_of, sample), strict=True)
        if text in _RECEIPTS_AND_TRANSFERS
        or (meaning and (meaning != "ignored" or not text[0].isdigit()))
    ]
    return len(found) > 0.8 * len(sample) and set(found) != {"issue"}


def _ends_in_site(header: str) -> bool:
    """As "Issuing plant" does."""
    return not is_known_header(header) and "".join(words_of(header)[-1:]) in headers("site")


def holds_measures(column: Column) -> bool:
    values = set(column.sample) - {""}
    return bool(values) and len(values) <= _MOST_KINDS and all(map(measure, values))


PART = Role("part", "part_number item_number part component part_code spare", "name")
ASSET = Role("asset", "asset machine fleet_unit tag serial", "name", fits=is_filled)
POSITION = Role("position", "position", "name", fits=is_filled)
DATE = Role("date", "date", fits=is_filled)
SITE = Role("site", "site", "name", also=_ends_in_site, fits=is_filled)
STORE = Role("store", "store", "name", fits=is_filled)
UNIT = Role("unit", "base_unit unit", fits=is_filled)
UNIT_BY_CELLS = Role("unit", fits=holds_measures)
MOVEMENT = Role("movement", "movement_type movement", "words")
MOVEMENT_BY_CELLS = (
    Role("movement", cells="words", fits=_holds_movements),
    Role("movement", fits=_may_hold_movements, doubt="kinds of movement, such as receipts"),
)


def with_terms(role: Role, terms: str) -> Role:
    """The same role under other headers."""
    return replace(role, terms=terms)
