"""What a result says of the records behind a lifetime. Field names are the JSON keys."""

import datetime
from dataclasses import dataclass

from maintplan.words import Labels, count, number, percent


@dataclass(frozen=True)
class Estimate:
    """What a Bayesian estimate rests on.

    Attributes:
        positions: Those that were watched, from the day `since`; 0 if the records name none.
        silent_positions: Those among them that have no row.
        other_parts: From how many others of its list the part learnt.
        own_share, own_share_of_shape: How much of the estimates of the mean life and of the shape
            comes from the part's own records. With several modes, for the one with most failures.
        wear_chance: That the Weibull shape is above 1.5.
    """

    failures: int
    positions: int
    silent_positions: int
    since: datetime.date | None
    other_parts: int
    own_share: float
    own_share_of_shape: float
    wear_chance: float

    def in_words(self) -> str:
        silent = f" ({self.silent_positions:,} with no row)" if self.silent_positions else ""
        watch = f" at {count(self.positions, 'position')}{silent}" if self.positions else ""
        watch += f" since {self.since}" if self.since else ""
        rest = count(self.other_parts, "other part") if self.other_parts else "typical parts"
        return (
            f"{count(self.failures, 'failure')}{watch}. Its own records give "
            f"{percent(round(self.own_share, 2), 0)} of the estimate of its mean life and "
            f"{percent(round(self.own_share_of_shape, 2), 0)} of its shape; {rest} give the rest"
        )


@dataclass(frozen=True)
class LogCheck:
    """The failures in the log, beside the long-run forecast of the fitted lifetime for the same
    positions and time, under the interval that is in practice.

    Attributes:
        days: The length of the log. Under a year and a half, it has no separate last year.
        dispersion: The variance of the failures in a lead time over their mean, where they
            cluster beyond chance; else None.
        by_age: Whether a difference is due to the ages that the parts had, as in a new fleet.
        clash: How the log belies the forecast, if it does.
    """

    days: float
    positions: int
    failures: int
    forecast: float
    failures_last_year: int | None
    forecast_last_year: float | None
    dispersion: float | None = None
    by_age: bool = False
    clash: str | None = None

    def in_words(self) -> str:
        words = f"{count(self.failures, 'failure')} in {Labels('day').span(self.days, 2)}"
        words += f", against a forecast of {rough(self.forecast)}"
        if self.forecast_last_year is not None:
            words += f"; {self.failures_last_year:,} in the last year"
            words += f", against {rough(self.forecast_last_year)}"
        return words + (". The parts' ages explain the difference" if self.by_age else "")


def rough(forecast: float) -> str:
    return number(round(forecast, 1 if forecast >= 0.1 else 3), 2)
