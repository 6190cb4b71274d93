"""A config made ready for deciding: its lifetime, its policy and its candidates' criteria."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from maintplan.decision.candidates import propose
from maintplan.decision.change import ChangeRule
from maintplan.decision.preferences import Limits
from maintplan.decision.program import GoalProgram
from maintplan.inputs import build
from maintplan.inputs.config import Config
from maintplan.inputs.life_source import SourcedLife, resolve
from maintplan.inputs.lifetime import NOTHING_STATED
from maintplan.jobs.part.caution import change_rule, logged_interval, why_steady
from maintplan.jobs.part.results import About, RunToFailure, finite
from maintplan.life.arrays import Array, ignore_float_errors
from maintplan.life.doubt import RateDoubt
from maintplan.policies.base import Criteria, Policy
from maintplan.stock.terms import SupplyTerms

if TYPE_CHECKING:
    from maintplan.plant.history import History


@dataclass(frozen=True)
class Part:
    """`interval_is_logged` says that the config's current interval was taken from its records."""

    config: Config
    source: SourcedLife
    policy: Policy
    interval_is_logged: bool = False

    @classmethod
    def of(cls, config: Config, history: "History | None" = None) -> "Part":
        """`history` is the part's, where a plant has picked it from the config's records."""
        stated = build.stated_of(config, history) if config.lifetime.records else NOTHING_STATED
        return cls.with_life(config, resolve(config.lifetime, stated))

    @classmethod
    def with_life(cls, config: Config, source: SourcedLife) -> "Part":
        if interval := logged_interval(config, source):
            config = config.model_copy(update={"current_interval": interval})
        if warning := why_steady(config, source):
            steady = config.lifetime.model_copy(update={"shape": 1.0})
            config = config.model_copy(update={"lifetime": steady})
            source = resolve(steady, build.stated_of(config, source.history))
            source = replace(source, warnings=(*source.warnings, warning))
        return cls(config, source, build.policy_of(config, source.life), bool(interval))

    @cached_property
    def terms(self) -> SupplyTerms:
        terms = build.terms_of(self.config)
        return replace(terms, doubt=self.doubt) if self.doubt else terms

    @property
    def doubt(self) -> RateDoubt | None:
        """That in the rate of failures, where they take spares."""
        fitted = self.source.fitted
        return fitted.doubt if fitted and self.policy.renewed_by_failure else None

    @cached_property
    def rule(self) -> ChangeRule | None:
        return change_rule(self.config, self.source, self.policy)

    @property
    def logged_positions(self) -> int:
        """Those that a log shows in service, where the config does not say how many there are."""
        history = self.source.history
        if "units" in self.config.model_fields_set or not (history and history.in_order):
            return 0
        return sum(each.count for each in history.in_service)

    @property
    def limits(self) -> Limits:
        return build.limits_of(self.config)

    @cached_property
    def intervals(self) -> Array:
        """The finite candidates; there are none where only running to failure is planned."""
        given = build.intervals_of(self.config)
        if given is not None:
            return np.array(given)
        proposed = propose(self.policy, self.limits)
        return self.rule.with_steps(proposed) if self.rule else proposed

    @cached_property
    def criteria(self) -> Criteria:
        return self.policy.criteria(self.intervals)

    def program(
        self, solver: str = "direct", interval: float | None = None, quantity: int | None = None
    ) -> GoalProgram:
        config = self.config
        build.check_tests_have_a_purpose(config)
        preferences, rule = build.preferences_of(config), self.rule
        if rule and preferences.goals and not config.change_only_if:
            rule = replace(rule, chance=None)
        settings = self.terms, preferences, config.labels, solver, interval, quantity
        return GoalProgram(self.policy, self.intervals, *settings, rule=rule)

    @property
    def files(self) -> tuple[str, ...]:
        return tuple(str(path) for path in (self.config.as_read.file, *self.source.files) if path)

    @property
    def about(self) -> About:
        config, life = self.config, self.source.life
        return About(
            name=config.name,
            config=str(file) if (file := config.as_read.file) else None,
            time_unit=config.time_unit,
            currency=config.currency,
            horizon=config.horizon,
            units=config.units,
            policy=config.policy,
            formulas=config.formulas,
            lifetime=life.settings,
            mean_life=float(life.mean),
            records=str(records) if (records := config.lifetime.records) else None,
            lifetime_origin=self.source.origin,
            usage=config.usage,
            files=self.files,
            discount_rate=config.discount_rate or None,
            two_modes=self.source.two_modes,
        )

    @ignore_float_errors
    def run_to_failure(self) -> RunToFailure:
        config, found = self.config, self.policy.failure_criteria()
        demand = config.horizon and float(found.usage * config.pieces * config.horizon)
        return RunToFailure(
            float(found.cost_rate),
            float(found.availability),
            demand,
            finite(float(found.present_value)),
        )

    def input_warnings(self) -> tuple[str, ...]:
        """Inputs that are valid, but more likely a slip than meant."""
        config = self.config
        found = [*config.as_read.warnings.values(), *self.source.warnings]
        spec, price = config.lifetime, config.spares and config.spares.unit_price
        if price and price > (config.costs.preventive or price):
            found.append(
                "spares.unit_price is above costs.preventive, which should include the part."
            )
        if spec.sigma and (spec.sigma > 3 or (spec.mu or 0) > 25):
            mean = config.labels.time(float(self.source.life.mean), 3)
            found.append(f"mu and sigma are those of ln(life), so the mean life is {mean}.")
        if self.source.repaired and self.policy.renewed_by_failure:
            found.append(
                "lifetime.repaired fits a machine that is mended in place, but this policy fits a "
                "new part on failure; use policy minimal_repair, or drop `repaired`."
            )
        return tuple(found)

    def warnings(self, t: Array) -> tuple[str, ...]:
        """Those of the inputs, and the policy's own at intervals t."""
        return self.input_warnings() + self.policy.warnings(t, self.config.labels)

    def wear_note(self) -> str | None:
        if self.policy.can_prevent_failures:
            return None
        return self.source.wear_doubt or (
            "This part does not wear out: its failure rate never rises with age, so replacing it "
            "early cannot prevent failures."
        )
