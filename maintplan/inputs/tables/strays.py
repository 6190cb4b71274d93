"""Dates that lie far from the rest of their file, as one with a mistyped year does."""

import numpy as np

from maintplan.life.arrays import Array

_YEAR = 365
_CHANCE = 0.001
_DECADE = 8 * _YEAR  # the least that a wrong digit for the tens leaves between the dates
_LONE = 2  # rows; more may be the start of a history that then paused
_FEW = 0.02  # of the rows, which may lie apart by less than the time that the others cover


def usual_span(days: Array, least_gap: float = _YEAR) -> tuple[float, float]:
    """The first and last of the days that belong together; the others are strays.

    The days are cut at their longest gaps, and the stretch with most rows is kept if chance would
    hardly leave such gaps beside it. A gap under `least_gap` is never cut.
    """
    days = np.sort(days[np.isfinite(days)])
    if not len(days):
        return -np.inf, np.inf
    gaps, found = np.diff(days), (days[0], days[-1])
    for gap in np.unique(gaps[gaps > least_gap])[::-1][:50]:
        stretches = np.split(days, np.flatnonzero(gaps >= gap) + 1)
        main = max(reversed(stretches), key=len)
        if 2 * len(main) > len(days) and _stands_apart(main, gap, len(days) - len(main)):
            found = (main[0], main[-1])
    return float(found[0]), float(found[1])


def _stands_apart(main: Array, gap: float, others: int) -> bool:
    span = max(main[-1] - main[0], 1.0)
    are_few = len(main) >= 30 and others <= _FEW * len(main) + 1
    if are_few and gap > max(span / 4, 10 * np.diff(main).max()):
        return True
    # Of n dates at random, the gap at one end takes the share s of all with the chance (1 − s)ⁿ⁻¹.
    # Dates within one month count as one, since work comes in bursts.
    months = len(np.unique(main // 30))
    is_unlikely = 2 * (span / (span + gap)) ** (months - 1) < _CHANCE
    is_long = gap > _YEAR and (gap > span or others <= _LONE)
    return bool((is_long and is_unlikely) or gap > max(_DECADE, 2 * span))
