"""A whole plant's plan: one screen of what to change, and the full lists for a file."""

from collections.abc import Iterator, Sequence
from typing import Any

from rich.cells import cell_len, set_cell_size

from maintplan.jobs.plan.results import ItemStock, PlanOfPlant, Strategy
from maintplan.output.view import Block, Bullets, Sheet, Text, TextTable, Usual, View
from maintplan.spelling import option
from maintplan.words import Labels, amount, count, listing, number, percent

_ROWS, _FINDINGS, _FINDINGS_LINES = 5, 3, 8
_WIDTH = 80


def view(plan: PlanOfPlant) -> View:
    return View(
        blocks=lambda: _blocks(plan),
        data=lambda: plan,
        rows=lambda: _rows(plan),
        warnings=plan.warnings,
        sheets=lambda: (Usual.SUMMARY, *_sheets(plan)),
    )


def _blocks(plan: PlanOfPlant) -> Iterator[Block]:
    items = {each.item for each in plan.stock} | {each.item for each in plan.strategies}
    failures = sum(each.failures for each in plan.strategies)
    seen = f" and {count(failures, 'failure')}" if plan.strategies else ""
    yield Text(f"{plan.name} ({plan.config})" if plan.name else plan.config, "title")
    yield Text(f"{count(len(items), 'item')}{seen}, from {plan.since} to {plan.today}", "dim")
    if plan.strategies:
        yield from _intervals(plan)
    if plan.stock:
        yield from _stock(plan)
    shown = [each for each in plan.findings if each.at_stake or each.kind.startswith("no_")]
    del shown[_FINDINGS:]
    while shown[1:] and sum(len(each.message) // _WIDTH + 1 for each in shown) > _FINDINGS_LINES:
        shown.pop()
    yield Bullets([each.message for each in shown])
    rest = len(plan.findings) - len(shown)
    more = f", and {count(rest, 'more finding')}" if rest else ""
    hint = f"Every item{more}: {option('output', 'plan.xlsx')}."
    if first := next((each for each in _by_saving(plan) if each.planned), None):
        hint += f" One item: {option('part', first.item)}."
    yield Text(hint, "hint")


def _rough(money: float, plan: PlanOfPlant | None = None) -> str:
    """To three digits, which is more than any of these figures is good for."""
    text = number(float(f"{money:.3g}") if abs(money) >= 100 else round(money))
    return f"{text} {plan.currency}".strip() if plan else text


def _by_saving(plan: PlanOfPlant) -> list[Strategy]:
    return sorted(plan.strategies, key=lambda each: (not each.changed, -abs(each.saving)))


def _by_gain(plan: PlanOfPlant) -> list[ItemStock]:
    return sorted(plan.stock, key=lambda each: (not each.changed, -abs(each.gain)))


def _intervals(plan: PlanOfPlant) -> Iterator[Block]:
    totals, changed = plan.totals, [each for each in _by_saving(plan) if each.changed]
    if not changed:
        judged = any(each.planned for each in plan.strategies)
        why = "no change is likely enough to pay" if judged else "none could be planned"
        yield Text(f"Keep today's intervals: {why}.", "lead")
        return
    which = f"{len(changed):,} of {count(len(plan.strategies), 'interval')}"
    low, high = sorted((totals.saving_low, totals.saving_high))
    if totals.saving >= 0:
        share = percent(totals.saving / (totals.cost + totals.saving), 0)
        effect = f"to save about {_rough(totals.saving, plan)} a year"
        effect += f", {share} of the cost of jobs and lost production"
    else:
        low, high = -high, -low
        effect = f"as plant.yaml requires, at a cost of about {_rough(-totals.saving, plan)} a year"
    sure = (
        f" Nine times in ten it is {_rough(low)} to {_rough(high)}."
        if _rough(low) != _rough(high)
        else ""
    )
    yield Text(f"Change {which}, {effect}.{sure}", "lead")

    def time(interval: float | None) -> str:
        return Labels(plan.time_unit).time(interval, 3) if interval else "on failure"

    shown = changed[:_ROWS]
    yield _table(
        shown,
        {
            "Class": [each.criticality or "" for each in shown],
            "Today": [time(each.current_interval) for each in shown],
            "New": [time(each.interval) for each in shown],
            "A year": [_rough(each.saving) for each in shown],
            "Pays": [_share(each.chance) for each in shown],
        },
    )


def _share(share: float | None) -> str:
    return "" if share is None else ">99%" if share > 0.99 else f"{share:.0%}"


def _stock(plan: PlanOfPlant) -> Iterator[Block]:
    totals, changed = plan.totals, [each for each in _by_gain(plan) if each.changed]
    if not changed:
        judged = any(each.demand_source for each in plan.stock)
        why = "no change is worth the typing" if judged else "none could be planned"
        yield Text(f"Keep today's min and max: {why}.", "lead")
        return
    verb = "Change" if any(each.current_cost is not None for each in changed) else "Set"
    text = f"{verb} the min and max of {len(changed):,} of {count(len(plan.stock), 'item')}"
    raised = sum(s.current_min is not None and (s.min or 0) > s.current_min for s in changed)
    text += f"; for {raised:,} the min rises, to run out less often." if raised else "."
    if verb == "Set":
        text += f" The mean stock is then {_rough(totals.stock_value, plan)}."
    else:
        more = totals.stock_cost - totals.current_stock_cost
        text += (
            f" The mean stock goes from {_rough(totals.current_stock_value)} to "
            f"{_rough(totals.stock_value, plan)}, and holding and ordering cost "
            f"{_rough(abs(more))} a year {'more' if more > 0 else 'less'}."
        )
    if any(each.interval for each in plan.strategies):
        text += " Order the spares of planned jobs for their dates, on top of these."
    yield Text(text, "lead")

    def rule(low: float | None, high: float | None) -> str:
        return "/".join("-" if each is None else amount(each) for each in (low, high))

    shown = changed[:_ROWS]
    yield _table(
        shown,
        {
            "Min/max today": [rule(each.current_min, each.current_max) for each in shown],
            "Fills": [_share(each.current_fill_rate) for each in shown],
            "New": [rule(each.min, each.max) for each in shown],
            "Fills ": [_share(each.fill_rate) for each in shown],
        },
    )


def _table(rows: Sequence[Strategy | ItemStock], figures: dict[str, list[str]]) -> TextTable:
    """Descriptions are cut to the room that is left, so that each row takes one line."""
    names = [each.item for each in rows]
    widths = (
        max(map(cell_len, [header, *cells])) + 2
        for header, cells in [("Item", names), *figures.items()]
        if any(cells)
    )
    room = max(_WIDTH - sum(widths), 12)
    texts = (" ".join(each.description.split()) for each in rows)
    cut = [t if cell_len(t) <= room else set_cell_size(t, room - 3) + "..." for t in texts]
    columns = {"Item": names, "Description": cut} | figures
    return TextTable.of_columns(columns, "", ("Item", "Description", "Class"))


def _rows(plan: PlanOfPlant) -> Iterator[dict[str, Any]]:
    """One for each item and criticality, with the item's stock; or for an item with stock alone."""
    stock, seen = {each.item: each for each in plan.stock}, set()
    for each in plan.strategies:
        seen.add(each.item)
        yield vars(each) | ({"stock": stock[each.item]} if each.item in stock else {})
    for item in plan.stock:
        if item.item not in seen:
            yield {"item": item.item, "description": item.description, "stock": item}


def _sheets(plan: PlanOfPlant) -> Iterator[Sheet]:
    unit, money = Labels(plan.time_unit).times, "#,##0"
    intervals = [
        {
            "Item": each.item,
            "Description": each.description,
            "Criticality": each.criticality,
            "Change": each.changed,
            f"Today ({unit})": each.current_interval or ("on failure" if each.planned else None),
            f"New ({unit})": each.interval or ("on failure" if each.planned else None),
            "Saving a year": each.saving,
            "Low": each.saving_low,
            "High": each.saving_high,
            "Chance": each.chance if each.changed else None,
            "Reason": each.reason,
            "Failures": each.failures,
            "Pieces a job": each.pieces,
            "Planned job": each.costs and each.costs.preventive,
            "Failure": each.costs and each.costs.corrective,
            "Assets": listing(each.assets, most=500),
        }
        for each in _by_saving(plan)
    ]
    stock = [
        {
            "Item": each.item,
            "Description": each.description,
            "Change": each.changed,
            "Min today": each.current_min,
            "Max today": each.current_max,
            "Min": each.min,
            "Max": each.max,
            "Fill rate today": each.current_fill_rate,
            "Fill rate": each.fill_rate,
            "Reason": each.reason,
            "Mean stock today": each.current_value,
            "Mean stock": each.value,
            "On hand": each.on_hand,
            "Price": each.unit_price,
        }
        for each in _by_gain(plan)
    ]
    findings = [
        {"At stake a year": f.at_stake, "Finding": f.message, "Items": listing(f.items, most=500)}
        for f in plan.findings
    ]
    files = [{"Export": kind, "How it was read": r.in_words()} for kind, r in plan.reading.items()]
    formats = dict.fromkeys(("Saving a year", "Low", "High", "Planned job", "Failure"), money)
    formats |= dict.fromkeys(("Mean stock today", "Mean stock", "At stake a year"), money)
    formats |= {"Chance": "0%", "Fill rate today": "0.0%", "Fill rate": "0.0%"}
    named: dict[str, Sequence[dict[str, Any]]] = {
        "Intervals": intervals,
        "Min and max": stock,
        "Findings": findings,
        "Files": files,
    }
    for name, rows in named.items():
        if rows:
            yield Sheet(name, list(rows[0]), [list(row.values()) for row in rows], formats)
