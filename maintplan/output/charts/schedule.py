"""A schedule's jobs on a time line, with the stock below."""

import datetime
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from maintplan.jobs.plant.schedule_results import Job, Schedule
from maintplan.output.charts.canvas import BLUE, GREEN, GREY, ORANGE, RED, label, new_figure

_MOST_ROWS = 24
_calendar: Any = dates  # its functions have no types


def jobs_and_stock(result: Schedule) -> Figure:
    jobs = [job for job in result.jobs if job.date and job.date <= result.end]
    by_part = len(result.parts) > 1
    names = list(dict.fromkeys(job.part if by_part else job.position for job in jobs))
    rows = {name: y for y, name in enumerate(names[:_MOST_ROWS])}
    height = 0.9 + 0.2 * len(rows)
    figure, (above, below) = new_figure(
        2, 1, (7.0, height + 3.2), sharex=True, height_ratios=[height, 1.9]
    )
    _jobs(above, jobs, rows, by_part)
    title = "The next job at each position" if jobs else "No job falls within the horizon"
    if len(rows) < len(names):
        title = f"Next jobs: {len(rows)} of {len(names):,} {'parts' if by_part else 'positions'}"
    above.set_title(title)
    _stock(below, result)
    for panel in (above, below):
        for n, shutdown in enumerate(result.shutdowns):
            name = "Shutdown" if panel is below and not n else ""
            panel.axvline(_day(shutdown.date), color=GREY, linestyle=":", linewidth=1, label=name)
    start, end = _day(result.today), _day(result.end)
    below.set_xlim(start - 0.025 * (end - start), end + 0.025 * (end - start))
    locator = _calendar.AutoDateLocator(minticks=3, maxticks=7)
    below.xaxis.set_major_locator(locator)
    below.xaxis.set_major_formatter(_calendar.ConciseDateFormatter(locator, show_offset=False))
    below.set_xlabel(f"From {result.today} to {result.end}")
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _day(date: datetime.date) -> float:
    return float(_calendar.date2num(date))


def _jobs(panel: Axes, jobs: list[Job], rows: dict[str, int], by_part: bool) -> None:
    kinds = {"Job": ("o", BLUE), "Overdue": ("s", RED), "Spare late": ("x", "black")}
    points: dict[str, set[tuple[float, int]]] = {kind: set() for kind in kinds}
    moves = set()
    for job in jobs:
        if (
            job.date
            and job.due
            and (y := rows.get(job.part if by_part else job.position)) is not None
        ):
            points["Overdue" if job.overdue else "Job"].add((_day(job.date), y))
            if job.spare_arrives:
                points["Spare late"].add((_day(job.date), y))
            if job.due != job.date and not by_part:
                moves.add((y, _day(job.due), _day(job.date)))
    if moves:
        panel.hlines(*zip(*sorted(moves), strict=True), color=ORANGE, label="From its due date")
    for kind, (marker, colour) in kinds.items():
        if found := sorted(points[kind]):
            panel.plot(*zip(*found, strict=True), marker, color=colour, markersize=6, label=kind)
    panel.set_yticks(range(len(rows)), [label(name, 18) for name in rows], fontsize=9)
    panel.set_ylim(max(len(rows), 1) - 0.3, -0.7)


def _stock(panel: Axes, result: Schedule) -> None:
    shelf, awaited = result.shelf
    days = _day(result.today) + np.arange(len(shelf))
    panel.step(days, shelf, where="post", color=BLUE, label="On the shelf")
    if awaited.min() < -0.5:
        panel.fill_between(
            days, awaited, step="post", color=RED, alpha=0.5, linewidth=0, label="Awaited"
        )
    if len(result.parts) == 1 and result.orders:
        ordered = [_day(order.date) for order in result.orders]
        panel.plot(ordered, np.zeros(len(ordered)), "^", color=GREEN, markersize=5, label="Order")
    panel.axhline(0, color=GREY, linewidth=0.8)
    panel.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    panel.set_title("Expected stock" + (", all parts" if result.parts[1:] else ""))
    panel.set_ylabel("Spares")
