"""The result of `fit`."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from typing import Any

from maintplan.fitting import Fit, PartFit, wording
from maintplan.fitting.modes import FEWEST_FOR_A_SHAPE
from maintplan.fitting.warnings import ENOUGH_FAILURES
from maintplan.inputs.fits import FitResult
from maintplan.output.view import Block, Facts, Row, Text, TextTable, View, lazy_chart
from maintplan.spelling import option
from maintplan.words import NO_UNIT, Labels, count, listing, number, parameter_list, short_list

_MOST_OF_A_LOG, _MOST_IN_FULL = 6, 100  # parts
_MOST_WARNINGS = 40
_UNBOUNDED = {"shape": "given", "location": "none was found"}
_SKEWED = 1.25  # a mean cost over its median
_CLOSE = 2  # a difference in AICc below which the records do not prefer one distribution


def view(result: FitResult) -> View:
    return View(
        blocks=lambda: blocks(result),
        data=lambda: _data(result),
        rows=lambda: (_row(fit, result) for fit in result.fits),
        warnings=short_list(list(result.warnings), "the JSON has them all", _MOST_WARNINGS),
        chart=lazy_chart("fit", "fit_chart", result),
    )


def blocks(result: FitResult) -> Iterator[Block]:
    yield Text(f"Lifetime from {result.records}", "title")
    parts = sorted(result.parts, key=lambda p: (-(p.costs.total if p.costs else 0), -p.failures))
    if len(parts) > 1:
        yield _overview(parts, result)
    yield _reading(result)
    if len(parts) > (_MOST_OF_A_LOG if result.reading.history else _MOST_IN_FULL):
        if any(not part.estimate and part.failures < ENOUGH_FAILURES for part in parts):
            yield Text(f"{option('estimate', 'bayes')} gives every part an estimate.", "hint")
        if any(part.costs for part in parts):
            yield Text("Lost production is not in these costs.")
        yield Text(
            f"{option('part', parts[0].part)} gives one part in full, with lines to paste; the "
            "CSV and JSON have every fit.",
            "hint",
        )
        return
    for part in parts:
        yield from _part(part, result)
    if any(part.chosen and not part.repaired for part in parts):
        ranked = " The lowest AICc is the best fit." if any(map(_is_ranked, parts)) else ""
        yield Text(f"B10 is the age by which 10% have failed.{ranked}")
    elif any(part.chosen for part in parts):
        yield Text("By an age t, a machine has had (t / scale)^shape failures on average.")


def _is_ranked(part: PartFit) -> bool:
    return len(part.fits) > 1 and not part.mode_failures


def _reading(result: FitResult) -> Facts:
    reading, unit = result.reading, result.time_unit
    ages = f"ages in {Labels(unit).times}" if unit else "ages in the file's own unit"
    rows = [
        ("Read", f"{count(reading.rows, 'row')}, {ages}"),
        ("Rows", reading.rows_in_words()),
        ("Columns", reading.roles_in_words()),
        ("Not used", reading.unused_in_words()),
        *(("" if index else "Notes", note) for index, note in enumerate(reading.notes)),
    ]
    return Facts([row for row in rows if row[1]])


def _no_trend(part: PartFit) -> Iterator[Block]:
    """A trend that is proven is among the warnings."""
    if part.trend and part.trend.direction == "none":
        slight = part.repaired and part.wear in ("wears_out", "early_failures")
        note = " The two tests differ, so take the change as doubtful." if slight else ""
        yield Text(f"{part.trend.in_words()}.{note}")


def _trust(part: PartFit) -> Iterator[Block]:
    """How far the fit can be trusted."""
    if clash := part.log_check and part.log_check.clash:
        yield Text(f"The log disagrees with the fit: {clash}.")
    if part.estimate:
        yield Text(f"{part.estimate.in_words()}.")
    elif clash or part.failures < ENOUGH_FAILURES:
        yield Text(
            f"{option('estimate', 'bayes')} allows for thin records and silent time.", "hint"
        )


def _why_shown(part: PartFit, shown: Fit) -> Iterator[Block]:
    """Where the fit that is shown is not the first in the ranking."""
    first = part.fits[0]
    if _is_ranked(part) and shown is part.chosen and shown is not first and first.lifetime_line:
        yield Text(
            "The Weibull is chosen over the exponential, as its shape's bounds exclude 1.", "dim"
        )
    if part.chosen and shown is not part.chosen:
        yield Text(
            f"The {wording.title(part.chosen.distribution)} is not clearly better within the ages "
            "seen, so the Weibull is kept, as in a plan from these records.",
            "dim",
        )


def _part(part: PartFit, result: FitResult) -> Iterator[Block]:
    units = Labels(result.time_unit or NO_UNIT)
    name = f"{part.part}: " if part.part else ""
    yield Text(name + wording.tally(part), "heading")
    if not part.fits:
        yield Text(f"No estimate: {part.not_fitted[0].reason}.")
        return
    yield Text(part.verdict, "lead")
    yield from _trust(part)
    yield from _no_trend(part)
    if part.mode_failures:
        yield _modes(part, part.mode_failures, result.confidence)
    elif not (part.repaired or part.estimate) or len(part.fits) > 1:
        yield _ranking(part, units)
    if part.not_fitted:
        names = listing((wording.title(n.distribution) for n in part.not_fitted), "or")
        yield Text(f"No finite estimate for {names}.", "dim")
    shown = part.to_plan_with or part.fits[0]
    if _is_ranked(part) and (rivals := _rivals(part, shown)):
        yield Text(f"About as good as the {wording.title(shown.distribution)}: {rivals}.", "dim")
    if not (part.mode_failures and part.repaired):
        yield _bounds(shown, units, result.confidence, part.repaired)
    yield from _why_shown(part, shown)
    yield from _practice(part, units)
    if part.estimate:
        yield Text("To plan with its doubt, give a config these records, with:", "hint")
        line = "lifetime: {records: ..., estimate: bayes}"
        yield Text("\n".join((line, *_lines(part))), "code")
    elif shown.lifetime_line:
        unit = f"`time_unit: {result.time_unit}`" if result.time_unit else "the same time unit"
        how = "one lifetime all the same" if part.two_modes else "it"
        yield Text(f"To plan with {how}, paste this into a config with {unit}:", "hint")
        yield Text("\n".join((shown.lifetime_line, *_lines(part))), "code")


def _practice(part: PartFit, units: Labels) -> Iterator[Block]:
    """What the records show of today's interval and costs."""
    rows = [("The log", part.log_check.in_words())] if part.log_check else []
    if part.current_interval:
        rows.append(
            (
                "Interval today",
                f"{units.time(part.current_interval, 3)}, the median age at a planned job",
            )
        )
    if costs := part.costs:
        for label, median, mean in (
            ("A planned job", costs.preventive, costs.preventive_mean),
            ("A failure", costs.corrective, costs.corrective_mean),
        ):
            if median and mean:
                skew = (
                    f", but {number(mean)} on average: a few cost far more"
                    if mean > _SKEWED * median
                    else ""
                )
                rows.append((label, f"typically costs {number(median)}{skew}"))
        rows.append(("All jobs", f"cost {number(costs.total)}"))
    if rows:
        yield Facts(rows)
    if costs:
        yield Text("Lost production is not in these costs: add it to the cost of a failure.")


def _lines(part: PartFit) -> Iterator[str]:
    if part.repaired:
        yield "policy: minimal_repair"
    if part.costs:
        known = {"preventive": part.costs.preventive, "corrective": part.costs.corrective}
        given = ", ".join(f"{key}: {round(cost, 2):.10g}" for key, cost in known.items() if cost)
        missing = "".join(f"  # add {key}" for key, cost in known.items() if not cost)
        yield f"costs: {{{given}}}{missing}"
    if part.current_interval:
        yield f"current_interval: {float(f'{part.current_interval:.4g}'):.10g}"


def _overview(parts: Sequence[PartFit], result: FitResult) -> TextTable:
    units = Labels(result.time_unit or NO_UNIT)
    times = "" if units.time_unit == NO_UNIT else f"\n{units.times}"

    def shown(value: float | None, digits: int = 4) -> str:
        return "-" if value is None else number(value, digits)

    def shape(part: PartFit) -> float | None:
        whole = (fit for fit in part.fits if fit.distribution == "weibull" and not fit.mode)
        return next((fit.parameters["shape"] for fit in whole), None)

    columns = {
        "Part": [part.part or "" for part in parts],
        "Finding": [_finding(part) for part in parts],
        "Failures": [f"{part.failures:,}" for part in parts],
        "Weibull\nshape": [shown(shape(part), 3) for part in parts],
        f"Mean life{times}": [
            shown(fit.mean_life if (fit := p.to_plan_with) and not p.repaired else None)
            for p in parts
        ],
        "Own\nrecords": [f"{p.estimate.own_share:.0%}" if p.estimate else "-" for p in parts],
        f"Interval{times}": [shown(part.current_interval, 3) for part in parts],
        "Total\ncost": [shown(part.costs.total if part.costs else None) for part in parts],
    }
    filled = {header: cells for header, cells in columns.items() if set(cells) != {"-"}}
    order = "the costliest first" if any(part.costs for part in parts) else "by their failures"
    title = f"{count(len(parts), 'part')}, {order}"
    return TextTable(list(filled), list(zip(*filled.values(), strict=True)), title, words=[0, 1])


def _finding(part: PartFit) -> str:
    if part.fits and part.failures < FEWEST_FOR_A_SHAPE:
        return "too few"
    if part.estimate and part.log_check and part.log_check.clash:
        return "unlike its log"
    if part.trend and part.trend.direction != "none":
        return part.trend.direction
    if part.two_modes:
        return "two modes"
    return part.wear.replace("_", " ") if part.fits else "no estimate"


def _ranking(part: PartFit, units: Labels) -> TextTable:
    times = "" if units.time_unit == NO_UNIT else f"\n{units.times}"
    rows = [
        (
            fit.distribution,
            parameter_list(fit.parameters),
            f"{fit.log_likelihood:,.2f}",
            "-" if fit.aicc is None else f"{fit.aicc:,.2f}",
            number(fit.mean_life),
            number(fit.b10),
        )
        for fit in part.fits
    ]
    headers = ("Distribution", "Parameters", "Log-lik.", "AICc", f"Mean life{times}", f"B10{times}")
    marked = [index for index, fit in enumerate(part.fits) if fit is part.to_plan_with]
    return TextTable(headers, rows, words=[0, 1], marked=marked)


def _modes(part: PartFit, failures: dict[str, int], confidence: float) -> TextTable:
    rows = []
    for fit in part.fits:
        lead = [fit.mode or "", f"{failures[fit.mode or '']:,}", fit.distribution]
        for name, value in fit.parameters.items():
            rows.append([*lead, name, number(value), wording.between(fit.bounds[name])])
            lead = ["", "", ""]
    bounds = f"{wording.level(confidence)} bounds"
    headers = ("Mode", "Failures", "Distribution", "Parameter", "Estimate", bounds)
    return TextTable(headers, rows, words=[0, 2, 3, 5])


def _rivals(part: PartFit, shown: Fit) -> str:
    return listing(
        wording.title(fit.distribution)
        for fit in part.fits
        if fit is not shown and fit.aicc and shown.aicc and abs(fit.aicc - shown.aicc) < _CLOSE
    )


def _bounds(fit: Fit, units: Labels, confidence: float, repaired: bool) -> TextTable:
    times = "" if units.time_unit == NO_UNIT else f" ({units.times})"
    rows = [
        (
            name + (times if name.startswith(("scale", "location")) else ""),
            number(value),
            wording.between(fit.bounds[name])
            if name in fit.bounds
            else _UNBOUNDED.get(name, "at its limit"),
        )
        for name, value in fit.parameters.items()
        if name != "mean"
    ]
    rows += (
        []
        if repaired
        else [
            (f"mean life{times}", number(fit.mean_life), wording.between(fit.mean_life_bounds)),
            (f"B10{times}", number(fit.b10), wording.between(fit.b10_bounds)),
        ]
    )
    bounds = f"{wording.level(confidence)} bounds ({fit.bounds_method})"
    kind = "power-law" if repaired and fit.distribution == "weibull" else fit.distribution
    return TextTable((f"The {wording.title(kind)} fit", "Estimate", bounds), rows, words=[0, 2])


def _public(result: Fit | PartFit, *left_out: str) -> dict[str, Any]:
    names = (f.name for f in fields(result) if f.repr and f.name not in left_out)
    return {name: getattr(result, name) for name in names}


def _data(result: FitResult) -> dict[str, Any]:
    parts = [
        _public(part, "fits", "warnings")
        | {
            "chosen": part.chosen and part.chosen.distribution,
            "to_plan_with": (fit := part.to_plan_with) and fit.distribution,
            "combined": _public(part.chosen) if part.chosen and part.mode_failures else None,
        }
        for part in result.parts
    ]
    return {
        "records": str(result.records),
        "time_unit": result.time_unit,
        "confidence": result.confidence,
        "reading": result.reading,
        "parts": parts,
        "fits": [_public(fit) for fit in result.fits],
        "warnings": result.warnings,
    }


def _row(fit: Fit, result: FitResult) -> Row:
    """The JSON's entry, with each pair of bounds as two numeric columns."""

    def ends(bounds: tuple[float | None, float | None]) -> Row:
        return dict(zip(("lower", "upper"), bounds, strict=True))

    return (
        _public(fit, "mode")
        | {
            "bounds": {name: ends(bounds) for name, bounds in fit.bounds.items()},
            "mean_life_bounds": ends(fit.mean_life_bounds),
            "b10_bounds": ends(fit.b10_bounds),
            "confidence": result.confidence,
            "time_unit": result.time_unit,
        }
        | ({"mode": fit.mode} if fit.mode else {})
    )
