"""The roles in a history: a row a movement, or a row a part and a column a period."""

from dataclasses import replace

from maintplan.inputs import roles as shared
from maintplan.inputs.issues.options import HistoryOptions
from maintplan.inputs.roles import has_several
from maintplan.inputs.tables import Column, Reader, Role
from maintplan.inputs.tables.dates import join_date_columns, with_century
from maintplan.inputs.tables.periods import period_columns
from maintplan.inputs.tables.units import is_headed
from maintplan.inputs.tables.vocabulary import meanings, word_key, words_of
from maintplan.spelling import option

HistoryReader = Reader[HistoryOptions]

_FREE_TEXT = "description remark"


def _figures_in(found: Column) -> set[str]:
    """Whether the cells name "pieces", "other" figures such as values, or both."""
    texts, known = set(shared.few_kinds(found)), meanings("key_figures")
    words = {word for text in texts for word in words_of(text)}
    return {known[word] for word in words & known.keys()} if 1 < len(texts) <= 8 else set()


def _holds_cancelled(found: Column) -> bool:
    return bool(shared.few_kinds(found)) and any(map(shared.may_not_have_moved, found.values))


def _holds_line_numbers(found: Column) -> bool:
    return all(text.isdecimal() for text in found.sample if text)


PART = (
    replace(shared.PART, terms="part_number item_number part spare product part_code component"),
    Role("part", cells="name", words=("name",)),
)
DATE = (replace(shared.DATE, terms="posting_date"), shared.DATE, Role("date", "document_date"))
PERIOD, YEAR = Role("date", "period"), Role("year", "year")
QUANTITY = Role("quantity", "issued quantity entry_quantity used", "number")
ENTRY_UNIT = replace(shared.UNIT, terms="entry_unit")
KNOWN = (*PART, *DATE, PERIOD, QUANTITY, shared.MOVEMENT, shared.UNIT, ENTRY_UNIT)
OF_MOVEMENTS = (
    Role("received", "received", "number"),
    Role("document", "document", "name", fits=has_several),
    Role("line", "document_line", fits=_holds_line_numbers),
    Role("destination", "destination", fits=shared.is_filled),
)
OF_ANY_LAYOUT = (
    shared.SITE,
    shared.PERHAPS_SITE,
    shared.STORE,
    shared.MOVEMENT_BY_CELLS,
    Role("figure", "key_figure", fits=lambda found: bool(_figures_in(found))),
    Role(
        "figure",
        fits=lambda found: len(_figures_in(found)) > 1 and not is_headed(found.header, _FREE_TEXT),
    ),
    Role("status", "status order_status", "words", fits=_holds_cancelled),
    Role("status", cells="words", fits=shared.holds_done_and_cancelled),
    shared.UNIT_BY_CELLS,
)
NAMES = {role.name for role in (*KNOWN, *OF_MOVEMENTS, *OF_ANY_LAYOUT)}


def assign_roles(reader: HistoryReader) -> list[int]:
    """Returns the columns that are periods; none where each row is a movement."""
    roles, periods = reader.roles, []
    reader.assign(*PART, *DATE, QUANTITY, shared.MOVEMENT)
    join_date_columns(reader)
    reader.assign(PERIOD)
    _join_year(reader)
    if not {"date", "quantity"} <= roles.keys():
        periods = period_columns(reader.headers, reader.unused)
    if periods and periods[0] > 0 and 0 in reader.unused:
        reader.take("part", [0])
    if missing := {"part", *([] if periods else ["date", "quantity"])} - roles.keys():
        keys = dict.fromkeys(sorted(missing), "HEADER")
        raise reader.error(
            "a history has a part, a date and a quantity in each row, or a column for each "
            f"period; name what was not found with {option('columns', keys)}"
        )
    for role in ("date", "quantity") if periods else ():  # a total, or the last issue's date
        roles.pop(role, None)
    reader.passed_over.update(periods)
    _assign_unit(reader)
    reader.assign(*([] if periods else OF_MOVEMENTS), *OF_ANY_LAYOUT)
    if not is_one_way(reader):
        reader.assign(shared.MOVEMENT_IN_DOUBT)
    return periods


def is_one_way(reader: HistoryReader) -> bool:
    """Whether the quantities are headed as issues alone, and so are empty in a receipt's row."""
    header = word_key(reader.header("quantity")) if "quantity" in reader.roles else ""
    return "issue" in header or "out" in header


def _assign_unit(reader: HistoryReader) -> None:
    """SAP gives each movement in its unit of entry and in the base unit. Take the quantity's."""
    if "quantity" in reader.roles and is_headed(reader.header("quantity"), "entry_quantity"):
        reader.assign(ENTRY_UNIT)
    elif reader.candidates(Role("", "entry_quantity")):
        reader.passed_over.update(reader.candidates(ENTRY_UNIT))
    reader.assign(shared.UNIT, ENTRY_UNIT)


def _join_year(reader: HistoryReader) -> None:
    """Months, weeks or other periods that start again each year need the column of years."""
    columns, texts = reader.candidates(YEAR), reader.texts("date")
    if "date" not in reader.roles:
        reader.take("date", columns)
    elif columns and all(len(text) < 3 or text.isalpha() for text in set(texts)):
        header, years = reader.header("date"), map(with_century, reader.column(columns[0]).texts)
        mark = "m" if is_headed(header, "month") else "w" if is_headed(header, "week") else "p"
        labels = [
            f"{y}-{mark if t.isdecimal() else ''}{t}" for y, t in zip(years, texts, strict=True)
        ]
        # Given their length, periods that never recur can go by their own numbers.
        recur = len(set(labels)) > len(set(texts))
        if recur if reader.options.period else mark != "p":
            reader.join_columns("date", [columns[0], reader.roles["date"]], labels)
