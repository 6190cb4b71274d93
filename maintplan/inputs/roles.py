"""The roles and the codes that several kinds of table share."""

from collections import Counter
from dataclasses import replace

from maintplan.inputs.tables import Column, Reader, Role, TableOptions, column
from maintplan.inputs.tables.codes import Codebook, code_key, with_counts
from maintplan.inputs.tables.filters import where
from maintplan.inputs.tables.units import is_headed, measure
from maintplan.inputs.tables.vocabulary import headers, meanings, word_key, words_of

_MOST_KINDS = 30  # of status, unit or movement, in a column that is known only by its cells
_MOST_OWN_KINDS = 8  # where the cells are a site's own codes, and only the header suggests more
_RECEIPTS_AND_TRANSFERS = frozenset(map(str, (101, 102, 122, 301, 311, 551, 561, 701, 702)))
MOST_SITES = 5  # under a header that only may mean a site
_RAISED = ("1", "x", "y", "yes", "true", "ja", "si", "sim")
_NO_CODES = "other_words date quantity unit_words cost key_figure"

ORDER_STATES = Codebook(
    "order_states",
    {
        "cancelled": ("undone", "negated", "done", "open"),
        "undone": ("negated", "done", "open"),
        "negated": ("open",),
        "done": ("open",),
    },
)
GONE = Codebook("position_states")
_NEVER_DONE = ("cancelled", "undone")
_MOVEMENTS = Codebook("movements", {"return": ("issue",), "ignored": ("return",)})


def movement_of(text: str) -> str | None:
    """What a usual word for a movement, or one of SAP's codes, is: issue, return or ignored."""
    words = words_of(text)
    return _MOVEMENTS.meaning(text) or (meanings("directions").get(words[-1]) if words else None)


def is_filled(found: Column) -> bool:
    return any(found.texts)


def has_several(found: Column) -> bool:
    return len(found.values) > 1


def has_word(header: str, terms: str) -> bool:
    return not headers(terms).keys().isdisjoint([word_key(header), *words_of(header)])


def few_kinds(found: Column) -> list[str]:
    """A sample of a column of codes; nothing if it has too many to be one."""
    sample = [text for text in found.sample if text]
    return sample if len(set(sample)) <= _MOST_KINDS else []


def holds_order_states(found: Column) -> bool:
    """Whether most cells say "Closed", "CAN" or the like. "Planned" alone is a kind of job."""
    sample = [text for text in found.sample if text]
    states = {text for text in set(sample) if ORDER_STATES.meaning(text) not in (None, "negated")}
    telling = any(code_key(text) not in meanings("statuses") for text in states)
    return telling and 2 * sum(text in states for text in sample) > len(sample)


def states_in(found: Column) -> set[str | None]:
    return set(map(ORDER_STATES.meaning, found.values)) if few_kinds(found) else set()


def may_not_have_moved(status: str) -> bool:
    """An open order may have drawn its parts, so "Open" says nothing of that."""
    return ORDER_STATES.meaning(status) in _NEVER_DONE or word_key(status) in meanings(
        "movement_states"
    )


def holds_done_and_cancelled(found: Column) -> bool:
    states = states_in(found)
    return "done" in states and not states.isdisjoint(_NEVER_DONE) and holds_order_states(found)


def check_flags(reader: Reader[TableOptions], role: str, terms: str, counted: str) -> None:
    """Ask about an unused column such as "Cancelled" that marks only some of the rows in use."""
    for x in set(reader.unused) - reader.filtered if role not in reader.chosen else ():
        if not is_headed(header := reader.headers[x], terms):
            continue
        rows = reader.tally(reader.table.texts(x))
        are_flags = len(rows) == 2 and max(map(len, rows)) <= 5
        if are_flags or (
            len(rows) > 1 and "" in rows and is_headed(header, "removed cancelled_flag")
        ):
            is_for = is_headed(header, "done_flag active_flag")
            keep = next(
                (t for t in rows if (code_key(t) in _RAISED) == is_for and (is_for or len(t) <= 5)),
                "",
            )
            shown = with_counts(Counter({text or "blank": n for text, n in rows.items()}), 3)
            reader.ask(
                f"the column {header!r} is not used, but holds {shown}; keep the rows that are "
                f"{counted}, as with {where(header, '=', [keep])}, or give "
                f"{column(role, 'none')} if all are"
            )


def _holds_movements(found: Column) -> bool:
    """Whether most rows say "Issue", "Receipt" or the like, or have a site's own short codes."""
    by_code = "type" in found.header.lower()  # elsewhere, 201 may be a cost centre
    kinds = [movement_of(text) for text in few_kinds(found) if by_code or not text[0].isdigit()]
    if word_key(found.header) == "type" and set(kinds) == {None}:
        return has_several(found) and max(map(len, found.texts)) <= 4
    is_prose = is_headed(found.header, "description remark") and not holds_issue_codes(found)
    is_other = is_prose or is_headed(found.header, "cost_centre order")
    return "issue" in kinds and 2 * kinds.count(None) <= len(kinds) and not is_other


def holds_issue_codes(found: Column) -> bool:
    """Whether some cell starts as "261" or "Goods issue" does, where "Pressure issue" is a
    fault."""
    texts = (text.lower().removeprefix("goods") for text in set(few_kinds(found)))
    firsts = {word for text in texts for word in words_of(text)[:1]}
    return any(_MOVEMENTS.meaning(word) == "issue" for word in firsts)


def holds_sap_movements(found: Column) -> bool:
    """Whether the cells are SAP's usual codes, and not all of them for issues."""
    if has_word(found.header, "other_words") or is_headed(found.header, "cost_centre order"):
        return False
    codes = set(few_kinds(found))
    kinds = {movement_of(c) if c[0] == "2" else None for c in codes - _RECEIPTS_AND_TRANSFERS}
    return None not in kinds and bool(kinds - {"issue"} or codes & _RECEIPTS_AND_TRANSFERS)


def _may_hold_movements(found: Column) -> bool:
    """Or whether a few codes stand under a header such as "Trans code" or "I/O"."""
    sample = few_kinds(found)
    are_codes = 1 < len(set(sample)) <= min(_MOST_OWN_KINDS, len(sample) / 2)
    is_suggested = has_word(found.header, "movement_words") and not has_word(
        found.header, _NO_CODES
    )
    only_issues = set(map(movement_of, set(sample))) == {"issue"}
    return holds_sap_movements(found) or (are_codes and is_suggested and not only_issues)


def _holds_measures(found: Column) -> bool:
    """Under a header such as "UOM code" one known unit is enough. Under any other, all the cells
    must be units, and of more than a letter: M and L are sizes too."""
    values = set(few_kinds(found))
    if has_word(found.header, "other_words"):
        return False
    if has_word(found.header, "unit_words"):
        return any(measure(word) for text in values for word in words_of(text)[:1])
    return all(map(measure, values)) and any(len(text) > 1 for text in values)


PART = Role("part", "part_number item_number part component part_code spare", "name")
FITTED_PART = replace(PART, terms=f"{PART.terms} fitted_part")
ASSET = Role("asset", "asset machine fleet_unit tag serial", "name", fits=is_filled)
POSITION = Role("position", "position", "code", fits=is_filled)
DATE = Role("date", "date", fits=is_filled)
SITE = Role("site", "site", fits=is_filled)
PERHAPS_SITE = Role("site", "perhaps_site", fits=lambda found: 0 < len(found.values) <= MOST_SITES)
STORE = Role("store", "store", "name", fits=is_filled)
UNIT = Role("unit", "base_unit unit", fits=is_filled)
UNIT_BY_CELLS = Role("unit", fits=_holds_measures)
MOVEMENT = Role("movement", "movement_type movement", "words")
MOVEMENT_BY_CELLS = Role("movement", cells="words", fits=_holds_movements)
MOVEMENT_IN_DOUBT = Role(
    "movement", fits=_may_hold_movements, doubt="kinds of movement, such as receipts"
)
