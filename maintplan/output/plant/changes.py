"""A list's changes to today's practice, and the parts that keep theirs, each with its reason."""

from collections.abc import Iterator

from maintplan.jobs.plant.catalog_results import Catalog, CatalogPart
from maintplan.output.plant.stock import title_of
from maintplan.output.plant.stock_sheet import log_in_words
from maintplan.output.view import Block, Bullets, TextTable
from maintplan.words import count

OWN_SHARE = "Own records:\nlife, shape"


def in_words(changed: int, judged: int, parts: int) -> str:
    words = f"change {count(changed, 'interval')}" if changed else "keep every interval as it is"
    words += f", and keep {judged - changed:,} as today" * (0 < changed < judged)
    if judged < parts:
        return f"Of the {judged:,} with a rule for a change, {words}."
    return f"{words.capitalize()}."


def own_share(part: CatalogPart) -> str:
    """Under `OWN_SHARE`. A change rests on the shape, which is more often borrowed."""
    found = part.estimate
    return f"{found.own_share:.0%}, {found.own_share_of_shape:.0%}" if found else ""


def reasons(result: Catalog, most: int) -> Iterator[Block]:
    """The changes that are not made for their saving, and the costliest parts that are kept."""
    judged = sorted((p for p in result.parts if p.reason), key=lambda p: -p.plan.total_cost)
    forced = [p for p in judged if p.changed and not p.moved and (p.saving or 0) <= 0]
    for parts, title in (
        (forced, "changed at a cost"),
        ([p for p in judged if not p.changed], "kept"),
    ):
        if parts:
            some = f"; the {most} costliest" if len(parts) > most else ""
            lines = [f"{part.name}: {part.reason}" for part in parts[:most]]
            yield Bullets(lines, f"{count(len(parts), 'part')} {title}{some}")


def records_table(result: Catalog) -> Iterator[Block]:
    """Every part that has records behind it, or a reason."""
    if parts := [part for part in result.parts if part.reason or part.estimate or part.log_check]:
        columns = {
            "Part": [title_of(part) for part in parts],
            "Reason": [part.reason or "" for part in parts],
            OWN_SHARE: [own_share(part) for part in parts],
            "The log": [log_in_words(part.log_check) if part.log_check else "" for part in parts],
        }
        yield TextTable.of_columns(columns, "", words=columns)
