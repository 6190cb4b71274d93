"""Replacements by period, from the renewal equation.

Until its first failure a position follows its programme, and that chain is exact. From then on
the state is the cell of time in which its part was fitted. Cells end on period boundaries, and a
shutdown or a round is a cell of no width, so no replacement is smeared across a boundary.
"""

from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular

from maintplan.life.arrays import Array, Rows, ignore_float_errors
from maintplan.life.base import LARGEST, Lifetime
from maintplan.life.counts import Count, sum_of
from maintplan.plant.model import Positions
from maintplan.scheduling.dates import Timing
from maintplan.scheduling.periods import DECIMALS, Outlook
from maintplan.scheduling.tally import Detail, Tally, certain

_FEWEST_CELLS, MOST_CELLS = 128, 2000
_NEGLIGIBLE = 1e-8

T = TypeVar("T", bound=np.generic)


class Chain:
    """Positions that are replaced on their planned `days` alone, a row each.

    `hazard` is the cumulative hazard from today to each of `times`, which start with 0 and are in
    order. `at_jobs` is that to each job.
    """

    @ignore_float_errors
    def __init__(self, life: Lifetime, positions: Positions, days: Array, times: Array) -> None:
        pace, age = positions.pace[:, None], positions.age[:, None]
        self._times_in_each_life = np.diff(np.searchsorted(times, days), prepend=0)
        fitted = np.hstack([-age / pace, days[:, :-1]])
        spent = life.cumulative_hazard(age).clip(max=LARGEST)
        lives = life.cumulative_hazard((np.minimum(days, times[-1]) - fitted).clip(0) * pace)
        lives[:, :1] = np.where(days[:, :1] > 0, (lives[:, :1] - spent).clip(0), 0.0)
        self.at_jobs = lives.cumsum(axis=1)
        ages = self._at_each_time(-fitted)
        ages += times
        ages *= pace
        self.hazard = self._at_each_time(np.hstack([-spent, self.at_jobs[:, :-1]]))
        self.hazard += life.cumulative_hazard(ages)
        self.hazard[:, 0] = 0.0

    def _at_each_time(self, by_life: NDArray[T]) -> NDArray[T]:
        return by_life.ravel().repeat(self._times_in_each_life.ravel()).reshape(len(by_life), -1)

    @cached_property
    def done(self) -> Rows:
        """The number of jobs up to each time."""
        return self._at_each_time(np.indices(self.at_jobs.shape)[1])


def cells_needed(life: Lifetime, timing: Timing, outlook: Outlook, pace: float) -> float:
    """The lattice cells that it takes to follow the renewals up to the horizon.

    A cycle needs 16 to be placed well. Each is blurred by a cell, so n of them by √n cells, and
    4·n^1.5 keep that under a quarter of a cycle. The shape of a life needs 12 across its middle.
    """
    running = outlook.days * pace
    # By these cumulative hazards, a sixth, a half and five sixths of the parts have failed.
    early, median, late = life.age_at_hazard(np.array([0.17, 0.7, 1.8])).tolist()
    cycles = running / min(median, timing.interval)
    return max(_FEWEST_CELLS, 16 * cycles, 4 * cycles**1.5, 12 * running / (late - early + 1e-300))


class Lattice:
    """Cells between `edges`. For a part fitted at a random time in cell i, `failing[i, j]` is the
    chance that it fails in cell j, `planned[i, j]` that its job is done there, and `step` both."""

    def __init__(
        self, life: Lifetime, timing: Timing, outlook: Outlook, pace: float, days: Array
    ) -> None:
        """`days` is the programme. The failure rate jumps on those, so a few become edges."""
        self.life, self.outlook = life, outlook
        end, cells = outlook.days, min(cells_needed(life, timing, outlook, pace), MOST_CELLS)
        fixed = timing.fixed_days(end)
        points = np.empty(0) if fixed is None else fixed[(fixed > 0) & (fixed <= end)]
        marks = [outlook.bounds, points, timing.turns(end, pace)]
        if days.size <= cells / 2:
            marks.append(days.ravel())
        marked = np.unique(np.concatenate(marks).clip(0, end).round(DECIMALS))
        numbers = np.append(0, np.ceil(np.diff(marked) * cells / end).cumsum())
        even = np.interp(np.arange(numbers[-1] + 1), numbers, marked)
        self.edges = np.sort(np.append(even, points))
        self.failing, self.planned = self._transitions(timing, pace, fixed is not None)
        self.step = self.failing + self.planned
        self._system = np.identity(len(self.step)) - self.step

    @ignore_float_errors
    def _transitions(self, timing: Timing, pace: float, on_fixed_days: bool) -> tuple[Array, Array]:
        """F averaged over a cell of fitting times is a difference of ∫F, which keeps the mean."""
        edges, end = self.edges, self.edges[-1]
        width, later = np.diff(edges)[:, None], edges - edges[:, None]
        limit = end if on_fixed_days else min(timing.interval / pace, end)
        ages = np.append(limit * np.linspace(0, 1, 8 * len(edges)) ** 2, limit + end)
        failed = self.life.failure_probability(np.minimum((ages[1:] + ages[:-1]) / 2, limit) * pace)
        integral = np.interp(later, ages, np.append(0, np.cumsum(failed * np.diff(ages))))
        by_then = (integral[:-1] - integral[1:]) / width
        if not on_fixed_days:
            reached = ((later[:-1] - limit) / width).clip(0, 1)
            return np.diff(by_then).clip(0), (1 - failed[-1]) * np.diff(reached)
        points = np.flatnonzero(width == 0)
        by_then[points] = self.life.failure_probability(later[points].clip(0) * pace)
        day = timing.after((edges[1:] + edges[:-1]) / 2, pace).round(DECIMALS)
        failing = np.diff(by_then).clip(0) * (edges[1:] <= day[:, None])
        planned, rows = np.zeros_like(failing), np.flatnonzero(day <= end)
        planned[rows, np.searchsorted(edges, day[rows])] = (1 - failing[rows].sum(axis=1)).clip(0)
        return failing, planned

    def tally(self, positions: Positions, days: Array, in_full: bool) -> Tally:
        outlook, edges, copies = self.outlook, self.edges, positions.count
        path = Chain(self.life, positions, days, edges)
        lasting = np.exp(-path.hazard)
        # A row a position, or where only means are wanted, one for them all.
        lasting, weights = (lasting, copies) if in_full else (copies[None] @ lasting, np.ones(1))
        first = (lasting[:, :-1] - lasting[:, 1:]).clip(0)
        # The mean replacements in each cell solve m = first + m·step.
        each = solve_triangular(self._system.T, first.T, lower=True, check_finite=False).T
        replaced = weights @ each
        failures = weights @ first + replaced @ self.failing
        planned = replaced @ self.planned
        kept = copies[:, None] * np.exp(-path.at_jobs)
        means = (
            outlook.by_period(edges[1:], planned) + outlook.by_period(days, kept),
            outlook.by_period(edges[1:], failures),
            np.zeros(len(outlook.ends)),
        )
        if not in_full:
            return Tally(*means)
        kept_by_day, evenings = outlook.by_day(days, kept), np.arange(outlook.days) + 0.99999

        def by_day(amounts: Array) -> Array:
            return kept_by_day + np.interp(evenings, edges, np.append(0, amounts.cumsum()))

        def spread(ends: Array) -> Count[Rows]:
            return sum_of(self._chances(ends, path, first, each), copies)

        spreads = spread(outlook.ends), spread(outlook.ends[-1:])
        return Tally(*means, Detail(by_day(planned), by_day(replaced), *spreads))

    def _chances(self, ends: Array, path: Chain, first: Array, replaced: Array) -> Array:
        """The chance of each number of replacements, by position and period.

        A position keeps to its programme throughout a period, or first fails in it after some
        planned jobs, or failed earlier. In the last two cases the rest follows from a cell.
        """
        stops = np.searchsorted(self.edges[1:], ends, "right")
        starts = np.append(0, stops[:-1])
        cells = starts[:, None] + np.arange((stops - starts).max())
        inside = cells < stops[:, None]
        cells *= inside
        within = self.step[cells[:, :, None], cells[:, None, :]] * inside[:, None, :]
        tails = [inside[:, :, None] * 1.0]  # the chance of at least k more in the period
        while tails[-1].max() > _NEGLIGIBLE:
            tails.append(within @ tails[-1] * tails[0])
        more = -np.diff(np.concatenate(tails, axis=2))

        def by_cell(values: NDArray[T]) -> NDArray[T]:
            return values[:, cells].transpose(1, 0, 2) * inside[:, None, :]

        first, replaced = by_cell(first), by_cell(replaced)
        entering = (replaced - first - replaced @ within).clip(0)
        earlier = path.done[:, starts] * (starts > 0)
        jobs, before = path.done[:, stops] - earlier, by_cell(path.done) - earlier.T[:, :, None]
        chances = np.zeros((*jobs.shape, jobs.max() + 1 + more.shape[2]))
        for done in range(max(before.max(), 0) + 1):
            starting = first * (before == done) + (0 if done else entering)
            chances[:, :, done + 1 :][:, :, : more.shape[2]] += (starting @ more).transpose(1, 0, 2)
        rows, periods = np.arange(len(jobs))[:, None], np.arange(len(ends))
        chances[rows, periods, jobs] += np.exp(-path.hazard[:, stops])
        chances[:, :, 0] += (1 - chances.sum(axis=2)).clip(0)
        return chances


def repaired(life: Lifetime, positions: Positions, days: Array, outlook: Outlook) -> Tally:
    """Where a failure renews nothing, the programme holds, and the mean failures are the hazard."""
    hazard = Chain(life, positions, days, outlook.bounds[:-1]).hazard.clip(max=LARGEST)
    planned = outlook.by_period(days, positions.count[:, None])
    by_day = outlook.by_day(days, positions.count[:, None])
    spreads = certain(planned), certain(planned.sum(keepdims=True))
    return Tally(
        planned, positions.count @ np.diff(hazard), 0 * planned, Detail(by_day, by_day, *spreads)
    )
