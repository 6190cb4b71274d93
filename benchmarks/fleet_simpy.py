"""The fleet's event rules as a plain SimPy model: the yardstick for speed, and a cross-check.

It shares nothing with the kernel but the loaded config: each part is a process that ages, is
interrupted when its asset stops, and draws from the standard library's generators.
"""

import math
import random
from collections import Counter

import simpy


def draw(rng, life):
    p = vars(life)
    match life.name:
        case "weibull":
            return p["location"] + rng.weibullvariate(p["scale"], p["shape"])
        case "exponential":
            return rng.expovariate(1 / p["scale"])
        case "gamma":
            return rng.gammavariate(p["shape"], p["scale"])
        case "lognormal":
            return rng.lognormvariate(p["mu"], p["sigma"])
        case "loglogistic":
            u = rng.random()
            return p["scale"] * (u / (1 - u)) ** (1 / p["shape"])


def delay(rng, lead):
    return lead.factor * (draw(rng, lead.distribution) if lead.distribution else 1)


class Stock:
    def __init__(self, env, rng, spare, rule, totals):
        self.env, self.rng, self.spare, self.rule, self.totals = env, rng, spare, rule, totals
        self.on_hand = 0 if rule.reorder_point < 0 else rule.reorder_point + rule.order_quantity
        self.on_order = self.since = 0

    def change(self, by):
        held = self.on_hand * (self.env.now - self.since)
        self.totals["holding_time"] += held
        self.totals["holding"] += held * self.spare.holding_rate
        self.on_hand, self.since = self.on_hand + by, self.env.now

    def take(self):
        if not self.on_hand:
            return False
        self.change(-1)
        if self.on_hand + self.on_order <= self.rule.reorder_point:
            extra = (self.rule.order_quantity - 1) * self.spare.order_cost_per_extra
            self.totals["replenishments"] += 1
            self.totals["replenishment"] += self.spare.order_cost + extra
            self.on_order += self.rule.order_quantity
            self.env.process(self.deliver())
        return True

    def deliver(self):
        yield self.env.timeout(delay(self.rng, self.spare.replenishment_lead_time))
        self.on_order -= self.rule.order_quantity
        self.change(self.rule.order_quantity)


class Machine:
    def __init__(self, env, rng, asset, rule, stocks, totals):
        self.env, self.rng, self.asset, self.rule, self.totals = env, rng, asset, rule, totals
        self.stops = self.since = self.downtime = 0
        self.ageing, self.restarted = {}, env.event()
        for part, trigger in zip(asset.parts, rule.triggers, strict=True):
            env.process(self.position(part, trigger or math.inf, stocks[part.spare]))

    def stop(self):
        self.stops += 1
        if self.stops == 1:
            self.since, self.restarted = self.env.now, self.env.event()
            for process, end in self.ageing.items():
                if end > self.env.now:
                    process.interrupt()

    def restart(self):
        self.stops -= 1
        if self.stops == 0:
            self.downtime += self.env.now - self.since
            self.restarted.succeed()

    def age(self, amount, arrival=None):
        """Run for `amount` of the asset's uptime. False if the spare's `arrival` comes first."""
        env, process = self.env, self.env.active_process
        while not (arrival and arrival.processed):
            if self.stops:
                yield self.restarted | arrival if arrival else self.restarted
                continue
            end = self.ageing[process] = env.now + amount
            try:
                worn = env.timeout(amount)
                yield worn | arrival if arrival else worn
                return worn.processed
            except simpy.Interrupt:
                amount = end - env.now
            finally:
                del self.ageing[process]
        return False

    def charge(self, kind, terms, sign=1):
        fixed = getattr(terms, kind + "_cost_fixed")
        added = getattr(terms, kind + "_cost_per_quality") * self.rule.quality
        self.totals[kind + "_orders"] += sign
        self.totals[kind] += sign * (fixed + added)

    def ship(self, stock, terms):
        if stock.take():
            return delay(self.rng, self.asset.lead_time)
        self.totals["emergency_orders"] += 1
        self.totals["emergency"] += terms.emergency_cost
        return delay(self.rng, self.asset.emergency_lead_time)

    def position(self, part, trigger, stock):
        env, terms, quality, fraction = self.env, part.maintenance, self.rule.quality, 1
        while True:
            life = fraction * draw(self.rng, part.life)
            yield from self.age(min(life, trigger))
            lead = self.ship(stock, terms)
            kind = "preventive" if trigger < life else "corrective"
            self.charge(kind, terms)
            if kind == "corrective":
                self.totals["expediting"] += (terms.expedite_cost or 0) * self.rule.expedite
                arrival = env.timeout(lead / (1 + self.rule.expedite))
            else:
                arrival = env.timeout(lead)
                if (yield from self.age(life - trigger, arrival)):
                    self.charge(kind, terms, -1)
                    self.charge(kind := "corrective", terms)
            self.stop()
            yield arrival
            time = getattr(terms, kind + "_time_per_quality") * quality
            yield env.timeout(getattr(terms, kind + "_time_fixed") + time)
            self.restart()
            worst = terms.worst_life_fraction or 1
            fraction = (1 - worst) * quality + worst if kind == "preventive" else 1


COSTS = (
    "preventive",
    "corrective",
    "holding",
    "replenishment",
    "downtime",
    "expediting",
    "emergency",
)


def replicate(fleet, plan, seed):
    """One replication's statistics, under the names of `fleet simulate`."""
    env, rng, totals = simpy.Environment(), random.Random(seed), Counter()
    stocks = [Stock(env, rng, spare, plan.spares[spare.name], totals) for spare in fleet.spares]
    machines = [Machine(env, rng, a, plan.assets[a.name], stocks, totals) for a in fleet.assets]
    env.run(until=fleet.horizon)
    for stock in stocks:
        stock.change(0)
    for machine in machines:
        down = machine.downtime + (env.now - machine.since if machine.stops else 0)
        totals["downtime"] += down * machine.asset.downtime_cost
        totals["uptime"] += (1 - down / fleet.horizon) / len(machines)
        totals[f"uptime of {machine.asset.name}"] = 1 - down / fleet.horizon
    for name in COSTS:
        totals[name] /= fleet.horizon
        totals["cost_rate"] += totals[name]
    return totals
