"""A simulated plant and its store. Nothing here imports maintplan.

A config has the product's keys, with all times and rates as bare numbers in one time unit.

A failed position stands until its spares come. A planned job that finds none waits for them, and
its part runs on meanwhile. Spares are drawn when a replacement starts, and a part does not age
while it is down. If the plant orders ahead, or works to shutdowns, each replacement that the
calendar shows within one lead time has reserved its spares.

`Plant` runs its parts to failure, and each policy is a subclass that adds its own steps.
"""

import heapq
import math
from collections import deque
from dataclasses import dataclass
from functools import partial
from itertools import count
from random import Random
from statistics import fmean, stdev
from typing import NamedTuple

from scipy import special

BATCHES = 20
JUST_UNDER = 1 - 1e-9  # a delivery for a job's date comes before the job


class Outcome(NamedTuple):
    cost: float  # of the whole plant, per time unit
    inventory_cost: float  # the part of that for ordering, holding and waiting
    fill_rate: float  # the share of failures whose spares were on the shelf; 1 if none drew any
    waiting: float  # the mean number of positions that wait for spares, failed or not
    availability: float  # the share of position-time in which a working part runs
    standing: float  # the mean number of failed positions that wait for spares
    reliability: float | None  # the share of replacements that were not failures
    longest: float | None  # the greatest age, or run between looks, that work was dated for
    demand: float  # pieces per time unit
    most_stock: int  # the highest stock on hand plus on order, less reserved
    all_fill_rate: float  # the share of all replacements whose spares were on the shelf
    error: float  # the relative standard error of `cost`


def simulate(
    config,
    interval,
    point,
    quantity,
    cycles=20_000,
    seed=1,
    *,
    shutdown_every=None,
    choose=None,
    discount=None,
):
    """Long-run means over about `cycles` replacements; `point` and `quantity` are in pieces.

    With `shutdown_every`, planned work and looks are done only at its multiples, at the time that
    `choose(fitted_or_last_look, due)` returns. A job whose spares miss that shutdown is done at
    the first one after they come.

    With `discount`, a continuous rate, the two costs are level equivalents from a new plant on.

    Each position draws from its own stream of lives, so that plans meet the same parts.
    """
    plan = Plan(config, interval, point, quantity, shutdown_every, choose)
    study = Study(plan, cycles, seed)
    outcome = study.long_run()
    return study.discounted(discount, outcome) if discount else outcome


class Chain(NamedTuple):
    waiting: float
    shelf: float
    failure_rate: float


def exact_chain(units, spares, lead_time, mean_life):
    """The exact means for exponential lives, where each failure orders one spare."""
    logs = [0.0]  # of the chance that k are on order, but for a common factor
    for k in range(units + spares if lead_time else 0):
        running = min(units, units + spares - k)
        logs.append(logs[-1] + math.log(running * (lead_time / mean_life) / (k + 1)))
    chances = special.softmax(logs).tolist()
    waiting = sum(chance * max(k - spares, 0) for k, chance in enumerate(chances))
    shelf = sum(chance * max(spares - k, 0) for k, chance in enumerate(chances))
    return Chain(waiting, shelf, (units - waiting) / mean_life)


def age_at_hazard(law):
    """The inverse of a law's cumulative hazard, which turns an exponential draw into a life."""
    match law:
        case int() | float():
            return lambda hazard: law
        case {"distribution": "weibull", "shape": shape, "scale": scale}:
            location = law.get("location", 0)
            return lambda hazard: location + scale * hazard ** (1 / shape)
        case {"distribution": "exponential", "mean": mean}:
            return lambda hazard: mean * hazard
        case {"distribution": "gamma", "shape": shape, "scale": scale}:
            return lambda hazard: scale * float(special.gammainccinv(shape, math.exp(-hazard)))
        case {"distribution": "lognormal", "mu": mu, "sigma": sigma}:
            return lambda hazard: math.exp(mu - sigma * special.ndtri_exp(-hazard))
    raise ValueError(f"the plant has no such law: {law}")


def nearest_shutdown(every, since, due):
    """The shutdown after `since` that is nearest to `due`; the earlier of a tie."""
    first = math.floor(since / every + 1e-9) + 1
    return every * max(first, math.ceil(due / every - 0.5 - 1e-9))


class Plan:
    """What all runs of one plan share: the parts, the prices and the rules."""

    def __init__(self, config, interval, point, quantity, shutdown_every, choose):
        self.policy = config.get("policy", "age")
        if "shocks" in config:
            raise ValueError("the plant has no shocks")
        if not interval and self.policy in ("minimal_repair", "failure_finding"):
            raise ValueError(f"{self.policy} has no long run without an interval")
        self.interval = None if self.policy == "run_to_failure" else interval
        self.point, self.quantity = point, quantity
        self.shutdown_every = shutdown_every
        self.choose = choose or partial(nearest_shutdown, shutdown_every)

        self.units = config.get("units", 1)
        self.costs, self.spares = config["costs"], config["spares"]
        self.downtime = {"preventive": 0, "corrective": 0} | config.get("downtime", {})
        self.inspection = {"downtime": 0, "detection": 1} | config.get("inspection", {})
        self.laws = config["lifetime"].get("modes", {"only": config["lifetime"]})
        self.modes = [age_at_hazard(law) for law in self.laws.values()]
        self.paired = self.policy == "parallel"
        self.pieces = self.spares.get("per_job", 1) * (2 if self.paired else 1)

        self.lead_at_hazard = age_at_hazard(self.spares.get("lead_time", 0))
        self.notice = self.lead_time(0.95)
        ahead = self.spares.get("order_ahead", "stockout_cost" in self.spares)
        self.reserves = bool(ahead or shutdown_every)

    def lead_time(self, quantile):
        return self.lead_at_hazard(-math.log1p(-quantile))

    def stock_levels(self):
        """The values that the stock position can take, with no piece that could never be used."""
        taken = self.pieces * (self.units if self.policy == "minimal_repair" else 1)
        step = math.gcd(taken, self.quantity)
        return range((self.point // step + 1) * step, self.point + self.quantity + 1, step)

    def draw_ages(self, rng):
        """The age at which each mode would strike."""
        return [age(rng.expovariate(1)) for age in self.modes]

    def draw_life(self, rng):
        life = min(self.draw_ages(rng))
        return max(life, min(self.draw_ages(rng))) if self.paired else life

    def date_after(self, since):
        """The date of the planned work on a part that has run from `since`."""
        due = since + self.interval
        if not self.shutdown_every:
            return due
        number = self.choose(since, due) / self.shutdown_every
        date = round(number) * self.shutdown_every
        if abs(number - round(number)) > 1e-6 or date <= since:
            raise ValueError(f"choose({since}, {due}) must return a shutdown after {since}")
        return date

    def job_after(self, date):
        """The date of the planned replacement that follows one on `date`."""
        return self.date_after(date + self.downtime["preventive"])


@dataclass(slots=True)
class Tally:
    """The sums of one run. In a discounted run, money and the sums over time are present values."""

    work: float = 0  # money
    orders: float = 0
    held: float = 0  # pieces × time
    waited: float = 0  # positions × time, as are the next three
    stood: float = 0
    hidden: float = 0
    down: float = 0
    failures: int = 0  # that asked for spares
    failures_filled: int = 0
    requests: int = 0
    requests_filled: int = 0
    replacements: int = 0
    planned: int = 0
    longest: float = 0
    most_stock: int = 0


class Position:
    def __init__(self, rng):
        self.rng = rng
        self.version = 0  # raising it cancels the position's coming steps
        self.up_at = 0  # the end of its latest stop
        self.born = 0  # moved on by each stop, so that the part's age is the time since
        self.life = math.inf
        self.failed = False
        self.asked_at = None  # when the replacement that is yet to start asked for its spares
        self.has_spares = False  # set aside, until the next shutdown
        self.reserved = 0  # jobs


class Plant:
    """One run of the positions and their store, with no planned work."""

    def __init__(self, plan, streams, stock, lead_time_at, discount=0):
        self.plan, self.lead_time_at, self.discount = plan, lead_time_at, discount
        self.positions = [Position(rng) for rng in streams]
        self.tally = Tally()
        self.steps, self.serial = [], count(1)
        self.now = self.end = 0
        self.worth = 1  # today, of money that is paid now
        self.shelf = self.available = stock
        self.set_aside = 0
        self.ordered_at = None
        self.queue = deque()
        self.standing = self.hidden = 0

    # The clock

    def start(self, delays):
        for position, delay in zip(self.positions, delays, strict=True):
            position.up_at = delay
            self.fit(position)

    def at(self, time, step, position):
        heapq.heappush(self.steps, (time, next(self.serial), step, position, position.version))

    def at_first(self, time, step, subject):
        """A step of the store: no position can cancel it, and in a tie it comes before work."""
        heapq.heappush(self.steps, (time, -next(self.serial), step, subject, None))

    def run_until(self, end):
        self.end = end
        while self.steps and self.steps[0][0] < end:
            time, _, step, subject, version = heapq.heappop(self.steps)
            if version is None or version == subject.version:
                if time > self.now:
                    self.pass_time(time)
                step(subject)
        self.pass_time(end)

    def pass_time(self, time):
        tally, span = self.tally, time - self.now
        if self.discount:
            span = -self.worth * math.expm1(-self.discount * span) / self.discount
            self.worth = math.exp(-self.discount * time)
        tally.held += span * (self.shelf + self.set_aside)
        tally.waited += span * len(self.queue)
        tally.stood += span * self.standing
        tally.hidden += span * self.hidden
        if self.available > tally.most_stock:
            tally.most_stock = self.available
        self.now = time

    # A part's life

    def fit(self, position):
        position.version += 1
        position.born = position.up_at
        position.failed, position.asked_at = False, None
        self.draw_part(position)
        self.plan_work(position)
        self.await_failure(position)

    def draw_part(self, position):
        position.life = self.plan.draw_life(position.rng)

    def plan_work(self, position):
        """Nothing is planned for a part that runs to failure."""

    def date_work(self, since):
        date = self.plan.date_after(since)
        run = date - since if self.plan.shutdown_every else self.plan.interval
        self.tally.longest = max(self.tally.longest, run)
        return date

    def await_failure(self, position):
        self.at(position.born + position.life, self.fail, position)

    def fail(self, position):
        position.version += 1
        position.failed = True
        self.standing += 1
        if position.has_spares:
            self.replace(position)
        elif position.asked_at is None:
            self.tally.failures += 1
            self.tally.failures_filled += self.shelf >= self.plan.pieces
            self.ask_for_spares(position)

    def stop(self, position, downtime):
        position.up_at = max(self.now, position.up_at) + downtime
        position.born += downtime
        self.tally.down += downtime

    def replace(self, position):
        if position.has_spares:
            position.has_spares = False
            self.set_aside -= self.plan.pieces
        kind = "corrective" if position.failed else "preventive"
        self.standing -= position.failed
        self.tally.replacements += 1
        self.tally.planned += not position.failed
        self.tally.work += self.worth * self.plan.costs[kind]
        self.stop(position, self.plan.downtime[kind])
        self.fit(position)

    # The store

    def ask_for_spares(self, position):
        self.tally.requests += 1
        self.tally.requests_filled += self.shelf >= self.plan.pieces
        if position.reserved:
            position.reserved -= 1
        else:
            self.claim(1)
        position.asked_at = self.now
        self.queue.append(position)
        self.hand_out()

    def hand_out(self):
        while self.queue and self.shelf >= self.plan.pieces:
            position = self.queue.popleft()
            self.shelf -= self.plan.pieces
            if self.plan.shutdown_every and not position.failed and position.asked_at < self.now:
                self.keep_for_next_shutdown(position)
            else:
                self.replace(position)

    def keep_for_next_shutdown(self, position):
        every = self.plan.shutdown_every
        position.has_spares = True
        self.set_aside += self.plan.pieces
        self.at(math.ceil(self.now / every) * every, self.replace, position)

    def claim(self, jobs):
        self.available -= jobs * self.plan.pieces
        if self.available <= self.plan.point:
            self.order()

    def release(self, jobs):
        self.available += jobs * self.plan.pieces

    def reserve(self, jobs, date):
        if self.now == 0 and date < self.plan.notice:  # these were ordered before the run began
            self.at_first(date * JUST_UNDER, self.deliver, jobs * self.plan.pieces)
        else:
            self.claim(jobs)

    def order(self):
        """Enough lots to lift the stock above the point. Those of one moment are one order."""
        plan = self.plan
        size = math.ceil((plan.point + 1 - self.available) / plan.quantity) * plan.quantity
        self.available += size
        if self.ordered_at != self.now:
            self.ordered_at = self.now
            self.tally.orders += self.worth
        self.at_first(self.now + self.lead_time_at(self.now) * JUST_UNDER, self.deliver, size)

    def deliver(self, size):
        self.shelf += size
        self.hand_out()

    # The bill

    def inventory_cost(self):
        spares, tally = self.plan.spares, self.tally
        stock = spares["order_cost"] * tally.orders + spares["holding_rate"] * tally.held
        return stock + spares.get("stockout_cost", 0) * tally.waited

    def cost(self):
        unseen = self.plan.inspection.get("undetected_cost", 0) * self.tally.hidden
        return self.tally.work + unseen + self.inventory_cost()


class AgePlant(Plant):
    """A part, or a pair, is replaced when it has run for the interval."""

    def plan_work(self, position):
        date = self.date_work(position.up_at)
        if self.plan.reserves:
            self.release(position.reserved)
            position.reserved, position.first_unreserved = 0, date
            self.reserve_coming_jobs(position)
        self.at(date, self.ask_for_spares, position)

    def reserve_coming_jobs(self, position):
        if position.asked_at is not None:  # its later dates are open until this job is done
            return
        while (time := position.first_unreserved - self.plan.notice) <= self.now:
            self.reserve(1, position.first_unreserved)
            position.reserved += 1
            position.first_unreserved = self.plan.job_after(position.first_unreserved)
        self.at(time, self.reserve_coming_jobs, position)


class BlockPlant(Plant):
    """All parts are replaced in rounds, each one interval after the last one's downtime.

    The rounds keep to the calendar, so the downtime of failures comes out of the interval.
    """

    def start(self, delays):
        super().start([0] * len(delays))
        first = self.plan_round(0)
        if self.plan.reserves:
            self.at_first(max(0, first - self.plan.notice), self.reserve_round, first)

    def plan_round(self, since):
        date = self.date_work(since)
        heapq.heappush(self.steps, (date, next(self.serial), self.do_round, date, None))
        return date

    def reserve_round(self, date):
        self.reserve(self.plan.units, date)
        following = self.plan.job_after(date)
        self.at_first(max(0, following - self.plan.notice), self.reserve_round, following)

    def do_round(self, date):
        if self.plan.reserves:
            self.release(self.plan.units)  # each position claims its own again
        for position in self.positions:
            if position.asked_at is None:
                self.ask_for_spares(position)
        self.plan_round(date + self.plan.downtime["preventive"])


class MinimalRepairPlant(BlockPlant):
    """Between the rounds, a failure is mended with no spare and leaves the part as old."""

    def draw_part(self, position):
        position.hazards = [position.rng.expovariate(1) for _ in self.plan.modes]
        position.ages = [age(h) for age, h in zip(self.plan.modes, position.hazards, strict=True)]
        position.life = min(position.ages)

    def fail(self, position):
        self.tally.work += self.worth * self.plan.costs["corrective"]
        self.stop(position, self.plan.downtime["corrective"])
        mode = position.ages.index(position.life)
        position.hazards[mode] += position.rng.expovariate(1)
        position.ages[mode] = self.plan.modes[mode](position.hazards[mode])
        position.life = min(position.ages)
        self.await_failure(position)


class InspectionPlant(Plant):
    """Each look may find each defect that shows, and the part is then replaced."""

    def start(self, delays):
        given = self.plan.inspection.get("warning_time", 0)
        by_mode = isinstance(given, dict) and "distribution" not in given
        laws = [given.get(name, 0) if by_mode else given for name in self.plan.laws]
        self.warnings = [age_at_hazard(law) for law in laws]
        super().start(delays)

    def draw_part(self, position):
        ages = self.plan.draw_ages(position.rng)
        position.life = min(ages)
        position.shows_from = [
            age - warning(position.rng.expovariate(1))
            for age, warning in zip(ages, self.warnings, strict=True)
        ]
        position.luck = position.rng.expovariate(1)

    def plan_work(self, position):
        date = self.date_work(position.up_at)
        if not self.plan.shutdown_every:
            date = self.pass_idle_looks(position, date)
        self.at(date, self.look, position)

    def pass_idle_looks(self, position, first):
        """Book at once the looks that come before any defect, and give the date of the next."""
        interval, inspection = self.plan.interval, self.plan.inspection
        gap = interval + inspection["downtime"]
        before_defect = (position.born + min(position.shows_from) - first) / interval
        looks = max(0, math.ceil(min(before_defect, (self.end - first) / gap)))
        worth = looks
        if rate := self.discount:
            worth = math.expm1(-rate * gap * looks) / math.expm1(-rate * gap)
            worth *= math.exp(-rate * first)
        self.tally.work += worth * inspection["cost"]
        self.stop(position, looks * inspection["downtime"])
        return first + looks * gap

    def look(self, position):
        found = self.finds_defect(position)
        self.stop_for_look(position)
        if found:
            self.at(position.up_at, self.ask_for_spares, position)
        else:
            self.plan_work(position)
        self.await_failure(position)

    def finds_defect(self, position):
        """Each sight of a defect uses up some of the part's luck, an exponential draw."""
        miss = 1 - self.plan.inspection["detection"]
        for age in position.shows_from:
            if position.born + age <= self.now:
                position.luck += math.log(miss) if miss else -math.inf
        return position.luck < 0

    def stop_for_look(self, position):
        position.version += 1
        self.tally.work += self.worth * self.plan.inspection["cost"]
        self.stop(position, self.plan.inspection["downtime"])


class FailureFindingPlant(InspectionPlant):
    """A failure stays hidden until the next look, which always finds it."""

    def finds_defect(self, position):
        return False

    def fail(self, position):
        position.failed = True
        self.hidden += 1

    def look(self, position):
        if position.failed:
            self.hidden -= 1
            self.stop_for_look(position)
            self.at(position.up_at, super().fail, position)
        else:
            super().look(position)


PLANTS = {
    "age": AgePlant,
    "parallel": AgePlant,
    "block": BlockPlant,
    "minimal_repair": MinimalRepairPlant,
    "inspection": InspectionPlant,
    "failure_finding": FailureFindingPlant,
}


class Study:
    """The runs of one plan, and the means that they give."""

    def __init__(self, plan, cycles, seed):
        self.plan = plan
        self.kind = PLANTS[plan.policy] if plan.interval else Plant
        self.rng = Random(seed)
        self.streams = [Random(f"{seed} {i}") for i in range(plan.units)]
        self.cycle = self.rough_cycle()
        self.batch = self.batch_length(cycles)
        self.length = BATCHES * self.batch

    def rough_cycle(self):
        """About the mean time between a position's replacements."""
        plan, rng = self.plan, Random(0)
        lives = [plan.draw_life(rng) + plan.downtime["corrective"] for _ in range(200)]
        if self.kind is MinimalRepairPlant:
            return plan.job_after(0)
        if self.kind is FailureFindingPlant:
            return max(fmean(lives), plan.date_after(0))
        limit = plan.job_after(0) if self.kind in (AgePlant, BlockPlant) else math.inf
        return fmean(min(life, limit) for life in lives)

    def batch_length(self, cycles):
        """At least a cycle; whole rounds or shutdowns, so that all batches hold as many."""
        plan = self.plan
        length = self.cycle * max(1, cycles / plan.units / BATCHES)
        beat = plan.interval and plan.shutdown_every
        if issubclass(self.kind, BlockPlant):
            beat = plan.job_after(0)
        return math.ceil(length / beat) * beat if beat else length

    def drifting_lead_time(self):
        """The lead time by the date of the order.

        It sweeps evenly up and down through its quantiles, a whole number of times in the long
        run, and so slowly that hardly an order overtakes another.
        """
        plan, phase = self.plan, self.rng.random()
        spread = plan.notice - plan.lead_time(0.05)
        if not spread:
            return lambda now: plan.notice
        sweeps = max(1, min(BATCHES - 1, self.length // (60 * spread)))
        return lambda now: plan.lead_time(abs(2 * ((phase + sweeps * now / self.length) % 1) - 1))

    def long_run(self):
        plan = self.plan
        plant = self.kind(plan, self.streams, plan.stock_levels()[-1], self.drifting_lead_time())
        plant.start([self.cycle * self.rng.random() for _ in range(plan.units)])
        # No round number of cycles, so that no batch ends at the very moment of a job.
        warm_up = self.batch + plan.notice + math.e * self.cycle
        plant.run_until(warm_up)
        plant.tally = Tally()
        costs, spent = [], 0
        for batch in range(1, BATCHES + 1):
            plant.run_until(warm_up + batch * self.batch)
            costs.append((plant.cost() - spent) / self.batch)
            spent = plant.cost()
        return self.outcome(plant, costs)

    def outcome(self, plant, costs):
        plan, tally, time = self.plan, plant.tally, self.length
        has_reliability = plan.policy in ("age", "parallel", "inspection")
        return Outcome(
            cost=fmean(costs),
            inventory_cost=plant.inventory_cost() / time,
            fill_rate=share(tally.failures_filled, tally.failures),
            waiting=tally.waited / time,
            availability=1 - (tally.down + tally.stood + tally.hidden) / (plan.units * time),
            standing=tally.stood / time,
            reliability=share(tally.planned, tally.replacements) if has_reliability else None,
            longest=tally.longest or None,
            demand=plan.pieces * tally.replacements / time,
            most_stock=tally.most_stock,
            all_fill_rate=share(tally.requests_filled, tally.requests),
            error=standard_error(costs) / (fmean(costs) or 1),
        )

    def discounted(self, rate, long_run):
        """Many runs from new. What lies beyond the end of each is costed at the long-run mean."""
        plan, levels = self.plan, self.plan.stock_levels()
        horizon = min(5 / rate, max(self.batch, 10 * self.cycle))
        runs = max(BATCHES, round(self.length / (horizon + self.cycle)))
        costs, inventory_costs = [], []
        for run in range(runs):
            stock = levels[int(len(levels) * (run + self.rng.random()) / runs)]
            plant = self.kind(plan, self.streams, stock, self.drifting_lead_time(), rate)
            plant.start([0] * plan.units)
            plant.run_until(horizon + self.cycle * self.rng.random())
            costs.append(rate * plant.cost() + plant.worth * long_run.cost)
            inventory_costs.append(
                rate * plant.inventory_cost() + plant.worth * long_run.inventory_cost
            )
        beyond = math.exp(-rate * horizon) * long_run.cost * long_run.error
        return long_run._replace(
            cost=fmean(costs),
            inventory_cost=fmean(inventory_costs),
            error=math.hypot(standard_error(costs), beyond) / (fmean(costs) or 1),
        )


def share(some, total):
    return some / total if total else 1.0


def standard_error(values):
    return stdev(values) / math.sqrt(len(values))
