"""What `schedule` returns. Field names are the JSON keys."""

import datetime
from dataclasses import dataclass, field

from maintplan.inputs.account import Reading
from maintplan.jobs.part.results import Plan
from maintplan.jobs.plant.catalog_results import Skipped
from maintplan.life.arrays import Array
from maintplan.life.findings import Estimate, LogCheck


@dataclass(frozen=True)
class Job:
    """The next planned work at a position, which holds `count` parts of this `age`.

    `due` is today where the job is `overdue`, and `date` is when to do it; both are None for
    running to failure. `failure_risk` is the chance of failing before `date`, or else within the
    horizon. `action` is "replace", "inspect", "test" or "run to failure". `spare_arrives` is set
    where no spare can be there by `date`. `past_limit` says that a limit is broken before the
    first shutdown comes. `age_is_guessed` where the records have no job at the position.
    """

    part: str
    position: str
    age: float
    due: datetime.date | None
    date: datetime.date | None
    overdue: bool
    failure_risk: float
    action: str
    count: int
    spares: int
    days_overdue: int
    spare_arrives: datetime.date | None
    time_unit: str
    past_limit: bool = False
    age_is_guessed: bool = False


@dataclass(frozen=True)
class Order:
    """Today's is `firm`, and later ones are forecasts. `cost` is the price of the spares."""

    part: str
    date: datetime.date
    quantity: int
    cost: float
    firm: bool
    arrives: datetime.date


@dataclass(frozen=True)
class Period:
    """Means, after `start` and up to `end`. `spares_low` to `spares_high` holds the middle 90%.

    `cost` is for maintenance, spares included. `purchases` is the price of the spares that are
    used, and `ordered` of those that are ordered.
    """

    start: datetime.date
    end: datetime.date
    planned: float
    failures: float
    spares: float
    spares_low: int
    spares_high: int
    cost: float
    purchases: float
    ordered: float


@dataclass(frozen=True)
class ScheduleTotals:
    """As a period, for the whole horizon. `spares_needed` is by part."""

    planned: float
    failures: float
    spares: float
    spares_low: int
    spares_high: int
    cost: float
    purchases: float
    ordered: float
    spares_needed: dict[str, int]


@dataclass(frozen=True)
class Work:
    """One part's jobs in a shutdown if no failure comes first, and when to order their spares."""

    part: str
    action: str
    positions: tuple[str, ...]
    jobs: int
    spares: int
    order_by: datetime.date | None


@dataclass(frozen=True)
class Shutdown:
    """It is `assumed` if it comes after the last date that was given.

    `spares` are for its `work`. `expected_spares` allows for the failures that will change that.
    """

    date: datetime.date
    assumed: bool
    jobs: int
    spares: int
    expected_spares: float
    work: tuple[Work, ...]


@dataclass(frozen=True)
class CalendarCosts:
    """The maintenance cost over the horizon from today's ages, three ways.

    A horizon leaves parts of different ages behind, so the last two give the long-run mean cost of
    as much time, under the plan with free dates and when running to failure.
    """

    shutdowns: float
    free_dates: float
    run_to_failure: float
    long_run_plan: float
    long_run_failure: float


@dataclass(frozen=True)
class ScheduledPart:
    """`ages_from` is "installed", "records" or "new". `method` is "computed" or "simulated".
    They are "none" and "issues" for a part that is planned from its issues.

    `reserved` are the spares for the jobs within a lead time. `spares_needed` is the least stock
    that lasts the horizon with the chance `service_level`. `on_hand` is None if it is not known.
    `failing_soon` is the mean spares that failures take within a lead time from today. `unchecked`
    counts the positions whose last test or inspection is not known. `in_shutdowns` is what the
    plan delivers where even shutdowns give it another interval. The rest are as in a `Solution`.
    """

    name: str
    description: str
    policy: str
    time_unit: str
    instructions: tuple[str, ...]
    positions: int
    ages_from: str
    method: str
    shutdown_rule: str | None
    on_hand: float | None
    on_order: float
    reserved: int
    order_today: int
    planned: float
    failures: float
    spares: float
    cost: float
    spares_needed: int
    service_level: float
    plan: Plan
    failing_soon: float = 0.0
    unchecked: int = 0
    warnings: tuple[str, ...] = ()
    in_shutdowns: Plan | None = None
    changed: bool | None = None
    reason: str | None = None
    saving: float | None = None
    saving_low: float | None = None
    saving_high: float | None = None
    chance: float | None = None
    estimate: Estimate | None = None
    log_check: LogCheck | None = None


@dataclass(frozen=True)
class Schedule:
    """`today_from` is "given", "records" or "clock". The horizon ends on `end`.

    `source` is the parts list or the config, and `files` lists every file that was read.
    `comparison` is None without shutdowns. `advice` is what must be read with the plan.
    `budget` capped the plan's long-run use of spares. `later_rows` of the records were left out,
    for being dated after `lifetime.as_of`. `readings` are the accounts of the tables that were
    read, and `reading` has them as sentences. `saving` is that of all the parts' changes.
    """

    today: datetime.date
    today_from: str
    end: datetime.date
    by: str
    name: str
    source: str | None
    currency: str
    jobs: tuple[Job, ...]
    orders: tuple[Order, ...]
    periods: tuple[Period, ...]
    totals: ScheduleTotals
    shutdowns: tuple[Shutdown, ...]
    comparison: CalendarCosts | None
    parts: tuple[ScheduledPart, ...]
    skipped: tuple[Skipped, ...]
    files: tuple[str, ...]
    reading: tuple[str, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    advice: tuple[str, ...]
    shelf: Array = field(repr=False, compare=False)
    """Two rows, by day: the mean spares on the shelf, and less than 0 those that are awaited."""
    budget: float | None = None
    later_rows: int = 0
    readings: tuple[Reading, ...] = ()
    saving: float | None = None
    saving_low: float | None = None
    saving_high: float | None = None
    chance: float | None = None
