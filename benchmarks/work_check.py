"""Random plants with crews, shelves, budgets and shutdowns, and a check of a plan's JSON against
them. Nothing here uses maintplan."""

import calendar
import datetime
import math
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from benchmarks.plant_files import exports_of, write
from benchmarks.plants import date, generate

DAY = datetime.timedelta(1)
ISO = datetime.date.fromisoformat
TASKS = (("Proof test", 6, "MON"), ("Oil sample", 1, "MON"), ("Lube route", 2, "WCH"))


def months_on(day, months):
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return datetime.date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def monday(day):
    return day - day.weekday() * DAY


@dataclass
class Site:
    """`shelves` are by item: what is on hand, the open orders' dates and pieces, the pack and the
    least order. `tasks` are by asset and text: the cycle, its unit, the last date and the hours."""

    plant: object
    today: datetime.date
    months: int
    crew: float | None
    budget: float | None
    shutdown: tuple | None
    kiln: set
    shelves: dict
    tasks: dict

    @classmethod
    def random(cls, seed, assets=14, simple=False):
        """A `simple` one has no budget and no open order, and each shelf is empty or ample."""
        plant, draw = generate(seed, assets), np.random.default_rng([seed, 7])
        today = date(plant.days - 1 + int(draw.integers(7)))

        def shelf(item):
            if simple:
                return 500 * (draw.random() < 0.7), [], 1, 1
            coming = [
                (today + int(draw.integers(-10, 150)) * DAY, item.pieces)
                for _ in range(draw.poisson(0.5))
            ]
            return (
                int(draw.integers(2 * item.high)),
                coming,
                *draw.choice([(1, 1), (1, 1), (4, 1), (2, 5)]).tolist(),
            )

        tasks = {
            (asset.name, text): (
                cycle,
                unit,
                today - int(draw.integers(cycle * (36 if unit == "MON" else 8))) * DAY,
                0.5,
            )
            for asset in plant.assets
            for text, cycle, unit in TASKS
            if draw.random() < 0.25
        }
        first = monday(today) + int(draw.integers(8)) * 7 * DAY + int(draw.integers(7)) * DAY
        return cls(
            plant,
            today,
            months=int(draw.choice([2, 3] if simple else [1, 3, 3, 6])),
            crew=None if draw.random() < 0.15 else round(assets * draw.uniform(0.5, 1.5), 1),
            budget=None
            if simple or draw.random() < 0.4
            else round(assets * 2500 * draw.random() ** 2),
            shutdown=(first, int(draw.choice([4, 13]))) if draw.random() < 0.5 else None,
            kiln={asset.name for asset in plant.assets if draw.random() < 0.3}
            | {plant.assets[0].name},
            shelves={item.name: shelf(item) for item in plant.items},
            tasks=tasks,
        )

    def write(self, folder):
        found = exports_of(self.plant)
        found["assets"].header.append("Area")
        for row in found["assets"].rows:
            row.append("Kiln" if row[0] in self.kiln else "Yard")
        found["items"].header.extend(["Rounding value", "Minimum lot size"])
        for row in found["items"].rows:
            row[5], _, *terms = self.shelves[row[0]]
            row.extend(terms)
        found["purchases"].rows[:] = [
            ["45", item, *each] for item, own in self.shelves.items() for each in own[1]
        ]
        found["tasks"].header.extend(["Completion date", "Work"])
        found["tasks"].rows[:] = [[*key, *rest] for key, rest in self.tasks.items()]
        more = [f"today: {self.today}", f"horizon: {self.months} months"]
        more += [f"crew: {self.crew} h/week"] * bool(self.crew)
        more += [f"budget: {self.budget}"] * (self.budget is not None)
        if self.shutdown:
            more.append(
                "shutdowns: {{first: {}, every: {} weeks, where: [Area=Kiln]}}".format(
                    *self.shutdown
                )
            )
        return write(found, folder, more=more)

    @property
    def end(self):
        return months_on(self.today, self.months)

    @property
    def dates(self):
        return [self.today + n * DAY for n in range((self.end - self.today).days + 1)]

    def is_shutdown(self, day):
        return (
            bool(self.shutdown)
            and day >= self.shutdown[0]
            and (day - self.shutdown[0]).days % (7 * self.shutdown[1]) == 0
        )

    def waits_for_shutdowns(self, asset):
        return bool(self.shutdown) and asset in self.kiln

    def may_stop(self, asset, day):
        return self.is_shutdown(day) if self.waits_for_shutdowns(asset) else day.weekday() < 5

    def hours(self):
        """By each week's Monday. A week at either end has its share."""
        days = Counter(
            monday(day) for day in self.dates if day.weekday() < 5 or self.is_shutdown(day)
        )
        return defaultdict(
            float, {week: (self.crew or math.inf) * min(n, 5) / 5 for week, n in days.items()}
        )

    def last_fitted(self):
        """By asset and item, where the log shows it."""
        found = {
            (a.name, i.name): date(a.started)
            for i in self.plant.items
            for a in i.assets
            if a.started > 0
        }
        for order in self.plant.orders:
            for item, _ in order.lines if order.state == "done" else ():
                found[order.asset.name, item.name] = date(order.day)
        return found


def faults(site, plan):
    """Each constraint that the plan breaks, in words."""
    checks = (_of_dates, _of_hours, _of_spares, _of_orders, _of_tasks, _of_due_jobs, _of_stops)
    return [fault for check in checks for fault in check(site, plan)]


def _of_dates(site, plan):
    if (plan["today"], plan["end"]) != (str(site.today), str(site.end)):
        yield "another horizon"
    for job in plan["jobs"]:
        day = ISO(job["date"])
        if not site.today <= day <= site.end:
            yield f"outside the horizon: {job}"
        if not (site.may_stop(job["asset"], day) if job["item"] else day.weekday() < 5):
            yield f"on a day when it cannot be done: {job}"


def _of_hours(site, plan):
    left = site.hours()
    for job in plan["jobs"]:
        left[monday(ISO(job["date"]))] -= job["hours"]
    yield from (
        f"{-hours} hours too many from {week}" for week, hours in left.items() if hours < -1e-6
    )


def _of_spares(site, plan):
    """An open order that is late may need a whole lead time yet."""
    for item in site.plant.items:
        on_hand, coming, *_ = site.shelves[item.name]
        latest = site.today + item.lead_days * DAY
        moves = [(day if day >= site.today else latest, 0, pieces) for day, pieces in coming]
        moves += [
            (ISO(o["arrives"]), 0, o["quantity"]) for o in plan["orders"] if o["item"] == item.name
        ]
        moves += [(ISO(j["date"]), 1, -item.pieces) for j in plan["jobs"] if j["item"] == item.name]
        for day, _, pieces in sorted(moves):
            if (on_hand := on_hand + pieces) < 0:
                yield f"no spare of {item.name} on {day}"


def _of_orders(site, plan):
    items, total = {item.name: item for item in site.plant.items}, 0.0
    for order in plan["orders"]:
        item, day, (*_, pack, least) = (
            items[order["item"]],
            ISO(order["date"]),
            site.shelves[order["item"]],
        )
        total += order["quantity"] * item.price
        if not site.today <= day <= site.end or order["firm"] != (day == site.today):
            yield f"wrongly dated: {order}"
        if ISO(order["arrives"]) < day + item.lead_days * DAY:
            yield f"sooner than its lead time: {order}"
        if order["quantity"] % pack or order["quantity"] < least:
            yield f"no size that the vendor sells: {order}"
    if abs(total - plan["totals"]["ordered"]) > 0.01 or (
        site.budget is not None and total > site.budget + 1e-6
    ):
        yield f"orders of {total}; stated {plan['totals']['ordered']}, budget {site.budget}"


def _of_tasks(site, plan):
    """Each recurs from its last date. One is late only where it had no room in time."""
    left = site.hours()
    for job in (job for job in plan["jobs"] if not job["item"]):
        left[monday(ISO(job["date"]))] -= job["hours"]
    for (asset, text), (cycle, unit, last, hours) in site.tasks.items():
        listed = (
            job
            for job in (*plan["jobs"], *plan["deferred"])
            if (job["asset"], job["task"]) == (asset, text)
        )
        while (
            due := months_on(last, cycle) if unit == "MON" else last + 7 * cycle * DAY
        ) <= site.end:
            if (job := next(listed, None)) is None or (job["due"], job["hours"]) != (
                str(due),
                hours,
            ):
                yield f"{text} at {asset} is due on {due}, but the plan has {job}"
                break
            done = ISO(job["date"]) if job["date"] else site.end + DAY
            sooner = (
                day for day in site.dates if due - 2 * DAY <= day < done and day.weekday() < 5
            )
            if done > due and any(left[monday(day)] >= hours for day in sooner):
                yield f"needlessly late: {job}"
            last = done
        if extra := next(listed, None):
            yield f"not due: {extra}"


def _of_due_jobs(site, plan):
    """Each replacement that falls due is listed or deferred, and none is called overdue by an
    interval that is new."""
    fitted, listed = site.last_fitted(), defaultdict(list)
    for job in (*plan["jobs"], *plan["deferred"]):
        listed[job["asset"], job["item"]].append(job)
    for strategy in plan["strategies"]:
        for asset in strategy["assets"]:
            jobs, last = (
                iter(listed[asset, strategy["item"]]),
                fitted.get((asset, strategy["item"])),
            )
            if not strategy["interval"]:
                yield from (f"it runs to failure: {job}" for job in jobs)
            while (
                last and strategy["interval"] and due_after(last, strategy["interval"]) <= site.end
            ):
                due = due_after(last, strategy["interval"])
                in_force = due_after(last, strategy["current_interval"] or 1200)
                if not (job := next(jobs, None)) or not due <= ISO(job["due"]) <= max(
                    due, site.today
                ):
                    yield f"{strategy['item']} at {asset} is due on {due}, but the plan has {job}"
                    break
                if job["overdue"] and max(due, in_force) >= site.today:
                    yield f"not overdue: {job}"
                last = job["date"] and ISO(job["date"])


def _of_stops(site, plan):
    """Outside its shutdowns, no asset stops only for jobs that are not due."""
    dues = defaultdict(list)
    for job in plan["jobs"]:
        if job["item"] and not site.waits_for_shutdowns(job["asset"]):
            dues[job["asset"], job["date"]].append(ISO(job["due"]))
    yield from (f"a needless stop: {stop}" for stop, each in dues.items() if min(each) > site.end)


def due_after(last, months):
    if months == round(months) and (months <= 48 or months % 12 == 0):
        return months_on(last, round(months))
    return last + math.floor(months * 365 / 12 + 1e-6) * DAY
