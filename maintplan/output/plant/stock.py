"""The stock side of a parts list's plan: min and max, today's settings and the backtest."""

from collections.abc import Iterator, Sequence

from maintplan.jobs.plant.catalog_results import (
    Backtest,
    Catalog,
    CatalogPart,
    HistoryRead,
    Reached,
)
from maintplan.output.common import min_and_max
from maintplan.output.view import Block, Facts, Text, TextTable
from maintplan.words import Labels, count, number, percent

_DAYS = Labels("day")
_WORTH_SHOWING = 0.05  # a chance of running out


def title_of(part: CatalogPart) -> str:
    return f"{part.name} {part.description}".strip()


def share(value: float | None) -> str:
    return "" if value is None else percent(value) if value < 0.9995 else "100%"


def rule_in_words(result: Catalog) -> str:
    below = {p.plan.min != p.plan.reorder_point for p in result.parts if p.plan.min is not None}
    falls = "below the min" if below == {True} else "to the min or below"
    if len(below) > 1:
        falls += " (only below it, where a row's reorder_when says so)"
    none = "" if below == {True} else " A min of none waits until a piece is owed."
    return (
        f"When stock on hand plus on order, less what is owed, falls {falls}, order the order "
        f"quantity, or as many times that as it takes. Stock then never passes the max.{none} The "
        "fill rate is the share of pieces that are met from the shelf."
    )


def _titled(title: str, size: int, most: int | None, which: str) -> str:
    return f"{title}: the {most} {which}, of {size:,}" if most and size > most else title


def _span(days: float) -> str:
    return _DAYS.span(days) if days % 365 else _DAYS.period(days)


def _unit(result: Catalog) -> str:
    return f"\n{result.currency}".rstrip()


def history_line(history: HistoryRead) -> str:
    dates = f", {history.first} to {history.last}" if history.first else ""
    return f"{history.source}: {count(history.issues, 'issue')} in {_span(history.days)}{dates}."


def rules(result: Catalog, most: int | None) -> Iterator[Block]:
    """`most` is the number of rows that a table may have."""
    parts = [p for p in result.parts if p.demand_source == "history" and p.evidence == "enough"]
    if parts:
        parts.sort(key=lambda part: -part.plan.inventory_cost)
        yield TextTable(
            ["Part", "Issues", "Min", "Max", "Order", "Fill\nrate", f"Stock cost{_unit(result)}"],
            [
                [
                    title_of(part),
                    f"{part.history.issues if part.history else 0:,}",
                    *min_and_max(part.plan),
                    f"{part.plan.order_quantity:,}",
                    share(part.plan.fill_rate),
                    number(part.plan.inventory_cost, 3),
                ]
                for part in parts[:most]
            ],
            _titled("Stock from issues", len(parts), most, "dearest to keep"),
            words=[0],
        )
        yield Text(rule_in_words(result), "dim")


def unjudged(result: Catalog, most: int | None) -> Iterator[Block]:
    parts = [part for part in result.parts if part.evidence != "enough"]
    parts.sort(key=lambda part: -part.plan.inventory_cost)
    if parts:
        yield TextTable(
            ["Part", "Issues", "Largest", "Tentative\nmin", "Tentative\nmax"],
            [
                [
                    title_of(part),
                    f"{part.history.issues:,}" if part.history.issues else "none",
                    number(part.history.largest) if part.history.issues else "",
                    *min_and_max(part.plan),
                ]
                for part in parts[:most]
                if part.history
            ],
            _titled("Too few issues to judge", len(parts), most, "dearest to keep"),
            words=[0],
        )
    if result.history and (items := result.history.unlisted):
        yield TextTable(
            ["Item", "Issues", "Pieces"],
            [[item.name, f"{item.issues:,}", number(item.pieces)] for item in items[:most]],
            _titled("In the history, but not in the list", len(items), most, "most issued"),
            words=[0],
        )


def review(result: Catalog, most: int | None) -> Iterator[Block]:
    if (found := result.review) is None:
        return
    money, facts = Labels(currency=result.currency).money, []
    if found.fill_rate is not None:
        today, proposed = share(found.current_fill_rate), share(found.fill_rate)
        facts.append(("Mean fill rate", f"{today} today, {proposed} as proposed"))
    if found.parts:
        today, proposed = money(found.current_inventory_cost), money(found.inventory_cost)
        facts.append(("Stock cost", f"{today} today, {proposed} as proposed"))
    if found.excess_stock is not None:
        facts.append(("Above need", f"{money(found.excess_stock)} on the shelf, over the new max"))
    if found.idle_stock:
        facts.append(("Never issued", f"{money(found.idle_stock)} on the shelf"))
    if facts:
        of = f", for the {count(found.parts, 'part')} with settings" if found.parts else ""
        yield Facts(facts, f"Today's stock{of}")
    yield from _likely_to_run_out(result.parts, most)
    yield from _changes(result, most)
    if over := sorted(
        (p for p in result.parts if p.excess_stock), key=lambda p: -(p.excess_stock or 0)
    ):
        yield TextTable(
            ["Part", "On hand", "New max", f"Above need{_unit(result)}"],
            [
                [
                    _flagged(part),
                    f"{part.on_hand:,}",
                    min_and_max(part.plan)[1],
                    number(part.excess_stock or 0, 3),
                ]
                for part in over[:most]
            ],
            _titled("Money tied up", len(over), most, "largest"),
            words=[0],
        )


def _flagged(part: CatalogPart) -> str:
    return title_of(part) + (" (tentative)" if part.evidence == "few" else "")


def _likely_to_run_out(every: Sequence[CatalogPart], most: int | None) -> Iterator[Block]:
    parts = [part for part in every if (part.stockout_risk or 0) >= _WORTH_SHOWING]
    if parts:
        parts.sort(key=lambda part: -(part.stockout_risk or 0))
        yield TextTable(
            ["Part", "On hand", "New min", "New max", "Runs out within\na lead time"],
            [
                [
                    _flagged(part),
                    f"{part.on_hand:,}",
                    *min_and_max(part.plan),
                    share(part.stockout_risk),
                ]
                for part in parts[:most]
            ],
            _titled("Most likely to run out", len(parts), most, "first"),
            words=[0],
        )


def _changes(result: Catalog, most: int | None) -> Iterator[Block]:
    pairs = [(p, c) for p in result.parts if (c := p.current) and c.inventory_cost is not None]
    if pairs:
        pairs.sort(key=lambda pair: 2 if pair[1].fill_rate is None else pair[1].fill_rate)
        yield TextTable(
            [
                "Part",
                *(
                    f"{what}\n{when}"
                    for what in ("Min-max", "Fill", "Cost")
                    for when in ("today", "new")
                ),
            ],
            [
                [
                    _flagged(part),
                    "-".join(level or "?" for level in min_and_max(today)),
                    "-".join(min_and_max(part.plan)),
                    share(today.fill_rate),
                    share(part.plan.fill_rate),
                    number(today.inventory_cost or 0, 3),
                    number(part.plan.inventory_cost, 3),
                ]
                for part, today in pairs[:most]
            ],
            _titled("Today's settings", len(pairs), most, "lowest fill rates"),
            words=[0],
        )


def backtest(result: Catalog, most: int | None) -> Iterator[Block]:
    if (found := result.backtest) is None or found.proposed is None:
        return
    rows = {"Proposed": found.proposed}
    if found.current and found.proposed_beside_current:
        if found.proposed_beside_current != found.proposed:
            rows["Proposed, same parts"] = found.proposed_beside_current
        rows["Today's"] = found.current
    yield TextTable(
        [
            "Settings",
            "Parts",
            "Fill\nclaimed",
            "Fill\nreached",
            "Of all\npieces",
            f"Mean stock{_unit(result)}",
        ],
        [[name, *_reached(reached)] for name, reached in rows.items()],
        f"Backtest: {_span(found.days)} replayed, planned on the issues before",
        words=[0],
    )
    yield Text(_backtest_note(found), "dim")
    pairs = [(p, b) for p in result.parts if (b := p.backtest) and b.fill_rate is not None]
    short = [(p, b) for p, b in pairs if (b.fill_rate or 0) < (b.claimed_fill_rate or 0) - 0.1]
    if short:
        short.sort(key=lambda pair: pair[1].fill_rate or 0)
        yield TextTable(
            ["Part", "Pieces", "Max\nthen", "Fill\nclaimed", "Fill\nreached"],
            [
                [
                    title_of(part),
                    number(run.pieces),
                    min_and_max(run)[1],
                    share(run.claimed_fill_rate),
                    share(run.fill_rate),
                ]
                for part, run in short[:most]
            ],
            _titled("Over 10 points short in the backtest", len(short), most, "worst"),
            words=[0],
        )


def _reached(found: Reached) -> list[str]:
    fills = (found.claimed_fill_rate, found.fill_rate, found.piece_fill_rate)
    return [f"{found.parts:,}", *map(share, fills), number(found.stock_value)]


def _backtest_note(found: Backtest) -> str:
    note = (
        "Each part starts at its max. Fill rates are means over the parts that were issued both "
        "before and then."
    )
    if found.new_parts:
        note += f" Left out, with no earlier issue to plan from: {count(found.new_parts, 'part')}."
    return f"{note} The plan itself uses the whole history."
