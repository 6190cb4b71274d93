"""A whole plant's plan: one screen of what to do, and the rest for a file."""

from collections.abc import Iterator
from typing import Any

from rich.cells import cell_len, set_cell_size

from maintplan.jobs.plan.results import PlanOfPlant
from maintplan.output.plan import answer, tables
from maintplan.output.plan.sheets import sheets
from maintplan.output.plan.uploads import calendar
from maintplan.output.view import Block, Bullets, Text, TextTable, View
from maintplan.spelling import option
from maintplan.words import count

_ROWS, _FINDINGS, _FINDINGS_LINES = 3, 3, 5
_WIDTH = 80
_WORDS = ("Item", "Description", "Class", "Date", "Asset")


def view(plan: PlanOfPlant, packed: bool = False) -> View:
    """`packed` says that the pack is being written too."""

    def page() -> str:
        from maintplan.output.plan.page import summary

        return summary(plan)

    return View(
        blocks=lambda: _blocks(plan, packed),
        data=lambda: plan,
        rows=lambda: _rows(plan),
        warnings=plan.warnings,
        sheets=lambda: sheets(plan),
        page=page,
        calendar=lambda path: calendar(plan, path),
    )


def _blocks(plan: PlanOfPlant, packed: bool) -> Iterator[Block]:
    yield Text(f"{plan.name} ({plan.config})" if plan.name else plan.config, "title")
    yield Text(answer.scope(plan), "dim")
    said, jobs = answer.all_of_it(plan), plan.jobs[:_ROWS]
    if "Orders" in said:
        said["Work"] = f"{said.get('Work', '')} {said.pop('Orders')}".strip()
    shown = {
        "Work": {
            "Date": [str(job.date) for job in jobs],
            "Asset": [job.asset for job in jobs],
            "Description": [job.task for job in jobs],
            "Item": [job.item or "" for job in jobs],
            "Hours": [f"{job.hours:.1f}" for job in jobs],
        }
    }
    if plan.changes:
        shown["Since the last plan"] = tables.moved(plan.changes.intervals[:_ROWS], plan)
    else:
        changed = [each for each in answer.by_saving(plan)[:_ROWS] if each.changed]
        shown["Intervals"] = tables.intervals(changed, plan)
        if not (changed and jobs):  # there is room for two tables
            shown["Min and max"] = tables.rules(
                [s for s in answer.by_gain(plan)[:_ROWS] if s.changed]
            )
    for topic, text in said.items():
        yield Text(text, "lead")
        if any(shown.get(topic, {}).values()):
            yield _table(shown[topic])
    yield from _findings(plan, packed)


def _findings(plan: PlanOfPlant, packed: bool) -> Iterator[Block]:
    shown = [each for each in plan.findings if each.at_stake or each.kind.startswith("no_")]
    del shown[_FINDINGS:]
    while shown[1:] and sum(len(each.message) // _WIDTH + 1 for each in shown) > _FINDINGS_LINES:
        shown.pop()
    yield Bullets([each.message for each in shown])
    rest = len(plan.findings) - len(shown)
    more = f", and {count(rest, 'more finding')}" if rest else ""
    hint = f"All of it{more}: {'summary.html' if packed else option('output', 'pack/')}."
    if first := next((each for each in answer.by_saving(plan) if each.planned), None):
        hint += f" One item: {option('part', first.item)}."
    if answer.is_crowded(plan):
        hint += " For a list that can be done, set the crew's hours, as in `crew: 60 h/week`."
    yield Text(hint, "hint")


def _table(columns: tables.Columns) -> TextTable:
    """Descriptions are cut to the room that is left, so that each row takes one line."""
    widths = (
        max(map(cell_len, [header, *cells])) + 2
        for header, cells in columns.items()
        if any(cells) and header != "Description"
    )
    room = max(_WIDTH - sum(widths), 12)
    texts = (" ".join(each.split()) for each in columns["Description"])
    cut = [t if cell_len(t) <= room else set_cell_size(t, room - 3) + "..." for t in texts]
    return TextTable.of_columns(columns | {"Description": cut}, "", _WORDS)


def _rows(plan: PlanOfPlant) -> Iterator[dict[str, Any]]:
    """One for each item and criticality, with the item's stock; or for an item with stock alone."""
    stock, seen = {each.item: each for each in plan.stock}, set()
    for each in plan.strategies:
        seen.add(each.item)
        row = {key: value for key, value in vars(each).items() if key != "curve"}
        yield row | ({"stock": stock[each.item]} if each.item in stock else {})
    for item in plan.stock:
        if item.item not in seen:
            yield {"item": item.item, "description": item.description, "stock": item}
