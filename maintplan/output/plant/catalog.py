"""The plan for a parts list."""

from collections import Counter
from collections.abc import Iterator

from maintplan.jobs.plant.catalog_results import Catalog, CatalogPart
from maintplan.output.common import (
    FOR_FAILURES_ONLY,
    accounts,
    chance_cell,
    chance_in_words,
    interval_cell,
    logs_in_words,
    min_and_max,
    warnings_ahead,
    warnings_in_words,
)
from maintplan.output.plant import changes, stock
from maintplan.output.plant.catalog_rows import action_of, rows
from maintplan.output.plant.stock_sheet import instruction, sheets
from maintplan.output.view import Block, Bullets, Facts, Text, TextTable, View, lazy_chart
from maintplan.spelling import option
from maintplan.words import NO_UNIT, Labels, count, listing, number, percent

_SHOWN, _ON_A_PAGE, _REASONS = 10, 50, 5
_STOPPED = {
    "optimal": "proven optimal",
    "gap_reached": "stopped on reaching the wanted gap",
    "time_limit": "stopped at the time limit",
    "solver_failed": "CBC found no plan that passed the budget check",
}


def view(result: Catalog) -> View:
    chart = "cost_by_budget" if _with_lifetime(result) else "fill_rates"
    return View(
        blocks=lambda: _blocks(result),
        data=lambda: result,
        rows=lambda: rows(result),
        warnings=result.warnings,
        chart=lazy_chart("catalog", chart, result),
        sheets=lambda: sheets(result),
        page=lambda: _page(result),
    )


def _with_lifetime(result: Catalog) -> list[CatalogPart]:
    return [part for part in result.parts if part.demand_source == "lifetime"]


def _blocks(result: Catalog) -> Iterator[Block]:
    yield Text(_sources(result), "title")
    yield from _reading(result)
    yield from _answer(result)
    yield from _replacements(result)
    yield from changes.reasons(result, _REASONS)
    for section in (stock.rules, stock.review, stock.backtest, stock.unjudged):
        yield from section(result, _SHOWN)
    yield _left_out(result)
    yield Text(
        f"For every part, add {option('output', 'plan.xlsx')}, .html, .csv or .json.", "hint"
    )


def _page(result: Catalog) -> str:
    from maintplan.output.html import Chart, Item, page

    charts: list[Item] = []
    if len(result.frontier) > 1:
        charts.append(
            Chart("Total cost against the budget", lazy_chart("catalog", "cost_by_budget", result))
        )
    if result.backtest or (result.review and result.review.fill_rate is not None):
        charts.append(
            Chart("Fill rates, part by part", lazy_chart("catalog", "fill_rates", result))
        )
    left_out = [_left_out(result)] if result.skipped else []
    sections: dict[str, list[Item]] = {
        "The plan": [*_answer(result), *warnings_ahead(result.warnings), *charts],
        "Replacements": list(_replacements(result)),
        "Review": list(stock.review(result, _ON_A_PAGE)),
        "Backtest": list(stock.backtest(result, _ON_A_PAGE)),
        "Every part": [Text(stock.rule_in_words(result), "dim"), _every_part(result)],
        "Reasons and records": list(changes.records_table(result)),
        "Not judged": [*stock.unjudged(result, None), *left_out],
        "About the data": [warnings_in_words(result.warnings), *_reading(result)],
    }
    return page("Parts and stock plan", _sources(result), sections)


def _every_part(result: Catalog) -> TextTable:
    return TextTable(
        [
            "Part",
            "Plan",
            "Min",
            "Max",
            "Order",
            "Fill\nrate",
            f"Total cost\n{result.currency}".strip(),
        ],
        [
            [
                stock.title_of(part),
                instruction(part),
                *min_and_max(part.plan),
                f"{part.plan.order_quantity:,}" if part.plan.order_quantity else "",
                stock.share(part.plan.fill_rate if part.evidence == "enough" else None),
                number(part.plan.total_cost, 3),
            ]
            for part in result.parts
        ],
        words=[0, 1],
    )


def _sources(result: Catalog) -> str:
    return result.source + (f" (defaults: {result.config})" if result.config else "")


def _reading(result: Catalog) -> Iterator[Block]:
    yield from accounts([reading.in_words() for reading in result.readings])
    if result.history:
        yield Text(stock.history_line(result.history), "dim")


def _left_out(result: Catalog) -> Bullets:
    return Bullets([reason for row in result.skipped for reason in row.reasons], "Left out")


def _labels(result: Catalog) -> Labels:
    return Labels(result.time_unit or NO_UNIT, result.currency, result.parts[0].usage)


def _answer(result: Catalog) -> Iterator[Block]:
    sizes, sentences = Counter(map(action_of, result.parts)), []
    if lives := len(_with_lifetime(result)):
        inspect = f", inspect {sizes['inspect']:,}" if sizes["inspect"] else ""
        sentences.append(
            f"{count(lives, 'part')} planned by {result.by}: replace {sizes['replace']:,} "
            f"early{inspect} and run {sizes['run to failure']:,} to failure."
        )
    if judged := [part.changed for part in result.parts if part.reason]:
        sentences.append(changes.in_words(sum(map(bool, judged)), len(judged), lives))
    if rest := len(result.parts) - lives:
        kinds = {
            "stock": "with a min and max",
            "stock (tentative)": "with a tentative rule",
            "no issues": "never issued",
        }
        found = listing(f"{sizes[kind]:,} {words}" for kind, words in kinds.items() if sizes[kind])
        sentences.append(f"{count(rest, 'part')} planned from issues: {found}.")
    yield Text(" ".join(sentences), "lead")
    for line in result.advice:
        yield Text(line, "dim")
    yield Facts(list(_facts(result, _labels(result))))
    if result.notes:
        yield Bullets(result.notes)


def _replacements(result: Catalog) -> Iterator[Block]:
    parts, labels = result.parts, _labels(result)
    best = sorted((p for p in parts if p.saving and p.saving > 0), key=lambda p: -(p.saving or 0))
    if best:
        yield _savings(best[:_SHOWN], result, labels)
        if any(part.plan.order_ahead and part.plan.interval for part in best[:_SHOWN]):
            yield Text(FOR_FAILURES_ONLY, "dim")
        if unsure := [part for part in best[:_SHOWN] if part.saving_low != part.saving_high]:
            yield _how_sure(unsure, result, labels)
    if moved := sorted((p for p in parts if p.moved), key=lambda p: -p.extra_cost):
        yield _moved(moved, result, labels)


def _facts(result: Catalog, labels: Labels) -> Iterator[tuple[str, str]]:
    totals = result.totals
    period = labels.period(result.horizon) if result.horizon else "each part's horizon"
    yield "Total cost", f"{labels.money(totals.total_cost)} over {period}"
    cap = "" if result.budget is None else f" of a budget of {labels.money(result.budget)}"
    yield "Spares used", labels.money(totals.purchase_cost) + cap
    if cap:
        yield "", "(the budget caps the spares used, not the orders placed)"
    if (before := sum(p.plan.total_cost for p in _with_lifetime(result)) + totals.saving) > 0:
        change = f"{labels.money(abs(totals.saving))} ({percent(abs(totals.saving) / before)})"
        kinds = {part.baseline for part in _with_lifetime(result)}
        words = {
            "current_interval": "the current intervals",
            "run_to_failure": "running to failure",
        }
        baseline = ", or ".join(text for kind, text in words.items() if kind in kinds)
        baseline += ", to meet the goals" if totals.saving < 0 and result.by == "goals" else ""
        yield "Saving" if totals.saving >= 0 else "Extra cost", f"{change} over {baseline}"
        if (low := totals.saving_low) != (high := totals.saving_high):
            span = f"90%: a saving of {number(low or 0, 3)} to {number(high or 0, 3)}"
            yield "", span + chance_in_words(totals)
            if sure := sum(bool(part.saving and not part.reason) for part in result.parts):
                yield "", f"(this takes the saving of {count(sure, 'part')} as certain)"
    if checks := [part.log_check for part in result.parts if part.log_check]:
        yield "The log", logs_in_words(checks)
    if (backtest := result.backtest) and (found := backtest.proposed):
        reached, claimed = stock.share(found.fill_rate), stock.share(found.claimed_fill_rate)
        yield "Backtest", f"a mean fill rate of {reached}, where {claimed} was claimed"
    if result.stopped == "budget_not_binding":
        yield "Budget", "does not bind: every part takes its cheapest option"
    elif result.stopped in _STOPPED:
        price = sum(part.extra_cost for part in result.parts)
        effect = f"adding {labels.money(price)}" if price >= 0 else "forcing doubtful changes"
        margin = number(result.marginal_saving or 0, 3)
        unit = labels.currency or "unit"
        yield "Budget", f"binds, {effect}; one more {unit} would save about {margin}"
        yield "Gap", f"at most {result.gap:.2g}: {_STOPPED[result.stopped]}"


def _interval(interval: float | None, part: CatalogPart, result: Catalog) -> str:
    labels = Labels(part.time_unit, usage=part.usage)
    if interval is None or result.time_unit:
        return interval_cell(interval, labels)
    return labels.interval(interval)


def _units(result: Catalog, labels: Labels) -> tuple[str, str]:
    """The second lines of the headers over times and over money."""
    return f"\n{labels.times}" * bool(result.time_unit), f"\n{labels.currency}".rstrip()


def _savings(parts: list[CatalogPart], result: Catalog, labels: Labels) -> TextTable:
    times, money = _units(result, labels)
    return TextTable(
        ["Part", f"Interval{times}", "Min", "Max", "Order", f"Saving{money}", "Over"],
        [
            [
                stock.title_of(part),
                _interval(part.plan.interval, part, result),
                *min_and_max(part.plan),
                f"{part.plan.order_quantity:,}",
                number(part.saving or 0, 3),
                "current" if part.baseline == "current_interval" else "failure",
            ]
            for part in parts
        ],
        "The largest savings",
        words=[0, 6],
    )


def _how_sure(parts: list[CatalogPart], result: Catalog, labels: Labels) -> TextTable:
    times, money = _units(result, labels)
    return TextTable(
        ["Part", f"Today{times}", f"90% range{money}", "Chance", changes.OWN_SHARE],
        [
            [
                stock.title_of(part),
                _interval(part.current_interval, part, result),
                f"{number(part.saving_low or 0, 3)} to {number(part.saving_high or 0, 3)}",
                chance_cell(part.chance),
                changes.own_share(part),
            ]
            for part in parts
        ],
        "How sure they are",
        words=[0],
    )


def _moved(parts: list[CatalogPart], result: Catalog, labels: Labels) -> TextTable:
    times, money = _units(result, labels)
    return TextTable(
        ["Part", f"From{times}", f"To{times}", f"Extra cost{money}"],
        [
            [
                stock.title_of(part),
                _interval(part.cheapest_interval, part, result),
                _interval(part.plan.interval, part, result),
                number(part.extra_cost, 3),
            ]
            for part in parts[:_SHOWN]
        ],
        f"The budget moved {count(len(parts), 'part')}"
        + (f"; the {_SHOWN} dearest moves" if len(parts) > _SHOWN else ""),
        words=[0],
    )
