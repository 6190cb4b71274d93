"""A list's changes to today's practice, and the parts that keep theirs, each with its reason."""

from collections.abc import Iterator

from maintplan.jobs.plant.catalog_results import Catalog, CatalogPart
from maintplan.output.plant.stock import title_of
from maintplan.output.plant.stock_sheet import log_in_words
from maintplan.output.view import Block, Bullets, TextTable
from maintplan.words import count


def in_words(changed: int, judged: int) -> str:
    if not changed:
        return "Keep every interval as it is today."
    rest = f", and keep {judged - changed:,} as today" * (changed < judged)
    return f"Change {count(changed, 'interval')}{rest}."


def own_share(part: CatalogPart) -> str:
    return f"{part.estimate.own_share:.0%}" if part.estimate else ""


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
    columns: dict[str, list[str]] = {"Part": [], "Reason": [], "Own\nrecords": [], "The log": []}
    for part in result.parts:
        if part.reason or part.estimate or part.log_check:
            cells = (
                title_of(part),
                part.reason or "",
                own_share(part),
                log_in_words(part.log_check) if part.log_check else "",
            )
            for column, cell in zip(columns.values(), cells, strict=True):
                column.append(cell)
    if filled := {header: cells for header, cells in columns.items() if any(cells)}:
        yield TextTable(list(filled), list(zip(*filled.values(), strict=True)), words=range(4))
