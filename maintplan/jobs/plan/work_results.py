"""The work list, the orders and the changes of a plant's plan. Field names are the JSON keys."""

import datetime
from dataclasses import dataclass


@dataclass(frozen=True)
class WorkJob:
    """A replacement, an inspection, or with no `item` a fixed task.

    Attributes:
        action: "replace", "inspect", "test", or for a fixed task "task".
        due: Past only where it is `overdue`, by the interval in force as well as by the plan's.
        failure_risk: The chance of a failure before its date; None without a lifetime.
        last_done: The day from which its interval runs; None where its age is a guess.
        shares_stop: Whether another job stops its asset on the same day.
        past_limit: Whether it comes too late for a limit.
    """

    asset: str
    item: str | None
    task: str
    action: str
    date: datetime.date | None
    due: datetime.date
    hours: float
    pieces: float
    failure_risk: float | None
    asset_description: str
    overdue: bool
    last_done: datetime.date | None
    shares_stop: bool
    in_shutdown: bool
    past_limit: bool


@dataclass(frozen=True)
class DeferredJob(WorkJob):
    """It has no `date`, for the `reason` "crew", "spare", "budget" or "shutdown". `cost` and
    `failure_risk` are of waiting until the horizon's end, or for the next shutdown after it."""

    reason: str
    cost: float | None


@dataclass(frozen=True)
class Purchase:
    """Today's are `firm`, and later ones are forecasts. `cost` is 0 where there is no price."""

    item: str
    vendor: str | None
    date: datetime.date
    quantity: float
    cost: float
    arrives: datetime.date
    firm: bool
    description: str
    unit: str


@dataclass(frozen=True)
class Week:
    """Its days within the horizon. `crew` is their hours, and `failures` the mean to expect."""

    start: datetime.date
    end: datetime.date
    jobs: int
    hours: float
    crew: float | None
    failures: float


@dataclass(frozen=True)
class Workload:
    """Hours are for a week, except those of the backlog.

    Attributes:
        steady: What the plan's intervals and the fixed tasks take in the long run.
        logged: What planned orders took in the log's last year.
        backlog_jobs: Those that are due today. `backlog_cleared` is when they are done, with any
            that the crew leaves far behind; None for never.
        ten_more_hours: What ten more in each week would save within the horizon.
    """

    crew: float | None
    steady: float
    logged: float
    backlog_jobs: int
    backlog_hours: float
    backlog_cleared: datetime.date | None
    ten_more_hours: float


@dataclass(frozen=True)
class Cut:
    """Pieces that the budget leaves unordered, and their price. `under_min` says that the rest are
    too few to keep the item's min."""

    item: str
    description: str
    quantity: float
    cost: float
    under_min: bool


@dataclass(frozen=True)
class Budget:
    """`wanted` would be ordered without it. It gives up so many `jobs`, at the `cost` of their
    waiting and of the stops that are not shared; and the `cuts`, the dearest first."""

    limit: float
    wanted: float
    jobs: int = 0
    cost: float = 0.0
    cuts: tuple[Cut, ...] = ()


@dataclass(frozen=True)
class MovedInterval:
    """None is running to failure."""

    item: str
    description: str
    criticality: str | None
    previous: float | None
    interval: float | None
    reason: str


@dataclass(frozen=True)
class MovedRule:
    item: str
    description: str
    previous_min: float | None
    previous_max: float | None
    min: float | None
    max: float | None
    reason: str


@dataclass(frozen=True)
class PastJob:
    """One of the previous plan's, with the `date` that it had, and the day on which it was `done`
    or its part failed."""

    asset: str
    item: str | None
    task: str
    date: datetime.date
    done: datetime.date | None


@dataclass(frozen=True)
class Changes:
    """What has happened `since` the previous plan.

    Attributes:
        new_items, dropped_items: Those that only one of the two plans has.
        jobs_failed_first: Those whose part failed before they were done.
        failures_seen: Of the items that it had a lifetime for, `until` its horizon or the log ends.
        failures_low, failures_high: The middle 90% of its forecast, by Poisson's law.
    """

    since: datetime.date
    until: datetime.date
    intervals: tuple[MovedInterval, ...]
    rules: tuple[MovedRule, ...]
    new_items: tuple[str, ...]
    dropped_items: tuple[str, ...]
    jobs_done: tuple[PastJob, ...]
    jobs_missed: tuple[PastJob, ...]
    jobs_failed_first: tuple[PastJob, ...]
    failures_forecast: float
    failures_low: int
    failures_high: int
    failures_seen: int
