"""Whether a lifetime's forecast of failures agrees with the log that it was fitted to.

Where they differ beyond chance, the model is wrong for this part: its failures cluster, their rate
has moved, or time without them was left out.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from maintplan.life import Lifetime, Weibull
from maintplan.life.arrays import Array, ignore_float_errors
from maintplan.life.doubt import stretch_for
from maintplan.life.findings import LogCheck, rough
from maintplan.plant.events import Status
from maintplan.plant.history import Cover, Spells
from maintplan.plant.watch import Watch
from maintplan.words import Labels, count, number

_YEAR = 365.0
_MATTERS = 1.25  # times the forecast, or the count
# One-sided chances. A lifetime is fitted to the whole log, so chance alone seldom parts the two.
_RARE_IN_ALL, _RARE_IN_A_YEAR, _RARE_PATTERN = 0.05, 0.002, 0.001
_CLUSTERED = 1.5  # times the variance that the lifetime gives
_FEWEST_WINDOWS, _FEWEST_PAIRS = 8, 5
_USUAL_WINDOW, _SHORTEST_WINDOW = 30.0, 7.0  # days, where there is no lead time or a short one
_NEW_TO_MID_LIFE = np.array([[0.1], [0.5]])  # of the interval, or of the mean life
_TROUGH = 0.85  # of the forecast
_DAYS = Labels("day")


class _Period(NamedTuple):
    """`running` is that of all positions. `at_their_ages` is the forecast for the parts that were
    in place, where `forecast` is for the long-run mix of ages."""

    failures: int
    running: float
    forecast: float
    at_their_ages: float

    def differs(self, forecast: float, rare: float, dispersion: float) -> bool:
        """By Poisson's law, with failures that cluster counting for fewer."""
        n, mean = self.failures / dispersion, forecast / dispersion
        if n > _MATTERS * mean:
            return bool(special.gammainc(n, mean) < rare)
        return bool(mean > _MATTERS * n and special.gammaincc(n + 1, mean) < rare)


@dataclass(frozen=True)
class Comparison:
    """`followed` is the period whose rate of failures stands in for the lifetime's, in a clash."""

    check: LogCheck
    followed: _Period
    watch: Watch

    def lives_at_the_rate_seen(self, life: Lifetime, size: int) -> tuple[Lifetime, Lifetime]:
        """The life made to fail as often as the log shows, and a stack of equally likely ones.
        The rate has Jeffreys' posterior. A life with no wear becomes a constant rate."""
        dispersion, seen = self.check.dispersion or 1.0, self.followed
        shape = seen.failures / dispersion + 0.5
        amounts = np.append(special.gammaincinv(shape, (np.arange(size) + 0.5) / size), shape)
        rates = amounts / shape * (seen.failures + 0.5) / seen.running
        if not life.wears_out:
            life = Weibull(1.0, 1.0)
        stretch = stretch_for(life, self.watch.practice, rates / self.watch.failure_rate(life))
        return life.stretched(float(stretch[-1])), life.stretched(stretch[:-1])


@ignore_float_errors
def compare(watch: Watch, life: Lifetime) -> Comparison | None:
    """None where the records have no dates."""
    cover = watch.history.cover
    if cover is None or not (whole := _period(watch, life, cover, cover.first)).running > 0:
        return None
    whole, days = whole._replace(failures=watch.failures), cover.last - cover.first
    year = _period(watch, life, cover, cover.last - _YEAR) if days >= 1.5 * _YEAR else None
    window = max(watch.lead_days or _USUAL_WINDOW, _SHORTEST_WINDOW)
    dispersion = _dispersion(watch, life, cover, window)
    clash, followed, by_age = None, whole, False
    if dispersion:
        clash = (
            f"failures come in bursts, so their number in {_DAYS.span(window, 2)} has "
            f"{number(dispersion, 2)} times the variance of chance"
        )
    for period, when, rare in (
        (whole, _DAYS.span(days, 2), _RARE_IN_ALL),
        (year, "the last year", _RARE_IN_A_YEAR),
    ):
        if not (
            period and period.running and period.differs(period.forecast, rare, dispersion or 1)
        ):
            continue
        if life.wears_out and not period.differs(period.at_their_ages, rare, dispersion or 1):
            by_age = True
            continue
        followed, where = period, f" at {count(watch.positions, 'position')}"
        clash = (
            f"it shows {count(period.failures, 'failure')}{where * bool(watch.silent)} in {when}, "
            f"against a forecast of {rough(period.forecast)}"
        )
    check = LogCheck(
        days=days,
        positions=watch.positions,
        failures=whole.failures,
        forecast=whole.forecast,
        failures_last_year=year.failures if year else None,
        forecast_last_year=year.forecast if year else None,
        dispersion=dispersion,
        by_age=by_age and not clash,
        clash=clash,
    )
    return Comparison(check, followed, watch)


def _period(watch: Watch, life: Lifetime, cover: Cover, first: float) -> _Period:
    """From this day to the end. A machine that is mended has no long run, only its own ages."""

    def within(spells: Spells) -> tuple[Array, Array, float]:
        """The ages at which each spell enters and leaves the period, and the failures in it."""
        days = spells.end - np.fmax(spells.start, cover.first)
        share = np.nan_to_num(np.clip((spells.end - first) / days, 0, 1), nan=first <= cover.first)
        oldest = np.where(spells.upper < np.inf, (spells.lower + spells.upper) / 2, spells.lower)
        failed = (spells.outcome == Status.FAILED) & (share > 0)
        return oldest - share * (oldest - spells.entry), oldest, float(spells.units @ failed)

    lives, openings = watch.lives, watch.openings
    if watch.history.repaired:
        lives, openings = watch.as_repaired
    young, old, failures = within(lives)
    begun, ended, first_failures = within(openings)
    unknown = float(openings.units @ (ended - begun))
    running = float(lives.units @ (old - young)) + unknown
    rate = watch.failure_rate(life)
    at_ages = float(lives.units @ (life.cumulative_hazard(old) - life.cumulative_hazard(young)))
    at_ages += rate * unknown
    forecast = at_ages if watch.history.repaired else rate * running
    return _Period(round(failures + first_failures), running, forecast, at_ages)


def _dispersion(watch: Watch, life: Lifetime, cover: Cover, window: float) -> float | None:
    """The variance of the failures in a window over their mean, if the lifetime cannot explain it.

    It is taken from successive differences (von Neumann 1941), so that a slow trend is no cluster.
    Failures that only a test finds are left out, since tests come in rounds.
    """
    if (windows := int((cover.last - cover.first) / window)) < _FEWEST_WINDOWS:
        return None
    spells = watch.lives.followed_by(watch.openings)
    spells = spells.take((spells.lower == spells.upper) & np.isfinite(spells.end))
    places = np.maximum((cover.last - spells.end) // window, 0).astype(int)
    counts = np.bincount(places, spells.units, windows)[:windows]
    if not (mean := counts.mean()):
        return None
    found = float(np.square(np.diff(counts)).mean() / 2 / mean)
    # A part that fails young fails again soon, which the lifetime allows for.
    half = window * cover.pace / 2
    again = float(life.cumulative_hazard(half) - half * watch.failure_rate(life))
    usual = 1 + 2 * max(again, 0) * (not watch.history.repaired)
    freedom = 2 * (windows - 1) / 3
    rare = special.chdtrc(freedom, freedom * found / usual) < _RARE_PATTERN
    pairs = (found - usual) * counts.sum() / 2  # in one window, beyond chance
    return found if rare and found > _CLUSTERED * usual and pairs >= _FEWEST_PAIRS else None


def early_failures_hide_wear(parts: Iterable[tuple[Watch, Lifetime]]) -> bool:
    """Whether these parts together fail more when new, and less in mid-life, than their Weibulls
    allow. One Weibull cannot follow a bathtub, and its shape then says that nothing wears."""
    seen, expected = np.zeros((2, 2))
    for watch, life in parts:
        lives, ages = watch.lives, _NEW_TO_MID_LIFE * min(watch.practice, float(life.mean))
        entered, left = (
            life.cumulative_hazard(np.minimum(x, ages)) for x in (lives.entry, lives.lower)
        )
        seen += (lives.upper <= ages) @ lives.units
        expected += (left - entered) @ lives.units
    found, forecast = seen[1] - seen[0], expected[1] - expected[0]
    rare = special.pdtr(found, forecast) < _RARE_PATTERN
    return bool(rare and seen[0] > expected[0] and found < _TROUGH * forecast)
