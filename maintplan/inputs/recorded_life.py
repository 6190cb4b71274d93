"""A part's lifetime by either estimate, with how it stands beside its log and how sure it is."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from maintplan.days import calendar_date
from maintplan.fitting.bayes.estimate import BayesEstimate
from maintplan.fitting.bayes.posterior import FEW_DRAWS, USUAL_DRAWS, Posterior, Subject, posteriors
from maintplan.fitting.estimate import AnyEstimate
from maintplan.fitting.ranking import FitChoices, RankedFits, rank_posteriors, unexamined
from maintplan.fitting.resample import resample
from maintplan.fitting.warnings import ENOUGH_FAILURES, FEW_FAILURES
from maintplan.inputs.records.reader import Records
from maintplan.life import Lifetime
from maintplan.life.arrays import stack
from maintplan.life.doubt import RateDoubt
from maintplan.life.findings import Estimate, LogCheck
from maintplan.plant.log_check import Comparison, compare, early_failures_hide_wear
from maintplan.plant.watch import Watch
from maintplan.spelling import option
from maintplan.words import Labels, count

_SELDOM = 2.5  # jobs at a position, below which one position in ten would have no row


class Wanted(NamedTuple):
    """A part whose lifetime is to be estimated."""

    read: Records
    watch: Watch
    choices: FitChoices


@dataclass(frozen=True, eq=False)
class RecordedLife:
    """`ranking` has the estimates. All that is about the lifetime needs one to be chosen.
    `hides_wear` says that early failures, its own or those of its list, bend the estimate."""

    read: Records
    watch: Watch
    ranking: RankedFits
    hides_wear: bool = False

    @property
    def posterior(self) -> Posterior | None:
        chosen = self.ranking.chosen
        return chosen.posterior if isinstance(chosen, BayesEstimate) else None

    @property
    def chosen(self) -> AnyEstimate:
        assert self.ranking.chosen
        return self.ranking.chosen

    @cached_property
    def _comparison(self) -> Comparison | None:
        return compare(self.watch, self.chosen.life) if self.ranking.chosen else None

    @property
    def log_check(self) -> LogCheck | None:
        return self._comparison.check if self._comparison else None

    @property
    def clash(self) -> str | None:
        return self.log_check.clash if self.log_check else None

    @property
    def follows_log(self) -> bool:
        """Whether the rate of failures in the log stands in for that of the fit."""
        return bool(self.clash and self.posterior and not self.watch.history.repaired)

    @cached_property
    def life(self) -> Lifetime:
        """The one to plan with."""
        if self._comparison and self.follows_log:
            return self._comparison.lives_at_the_rate_seen(self.chosen.life, 0)[0]
        return self.chosen.life

    def draws(self, few: bool = False) -> Lifetime:
        """A stack of equally likely lifetimes."""
        size = FEW_DRAWS if few else USUAL_DRAWS
        if size not in self._draws:
            self._draws[size] = self._drawn(size)
        return self._draws[size]

    @cached_property
    def _draws(self) -> dict[int, Lifetime]:
        return {}

    def _drawn(self, size: int) -> Lifetime:
        if self._comparison and self.follows_log:
            return self._comparison.lives_at_the_rate_seen(self.chosen.life, size)[1]
        if self.posterior:
            return self.posterior.draws(size)
        return stack(resample(self.chosen, size, 0).lives or [self.life])

    @cached_property
    def doubt(self) -> RateDoubt | None:
        """Only a Bayesian estimate has it."""
        if not self.posterior:
            return None
        anchor = min(self.watch.practice, float(self.life.mean))
        dispersion = (self.log_check and self.log_check.dispersion) or 1.0
        draws = self.draws(few=bool(self.posterior.modes[1:]))
        return RateDoubt.of(self.life, draws, anchor, dispersion - 1)

    @property
    def failures(self) -> int:
        return self.watch.failures if self.posterior else self.watch.history.seen.failures

    @property
    def is_thin(self) -> bool:
        """Whether few failures are taken for the truth."""
        return not self.posterior and self.failures < ENOUGH_FAILURES

    @cached_property
    def estimate(self) -> Estimate | None:
        if not (posterior := self.posterior):
            return None
        watch, cover = self.watch, self.watch.history.cover
        of_shape, of_life = posterior.modes[0].own_shares
        return Estimate(
            failures=self.failures,
            positions=watch.positions if watch.history.in_order else 0,
            silent_positions=watch.silent,
            since=calendar_date(cover.first) if cover else None,
            other_parts=posterior.others,
            own_share=of_life,
            own_share_of_shape=of_shape,
            wear_chance=posterior.wear_chance,
        )

    def watch_warnings(self) -> Iterator[str]:
        """Where a Bayesian estimate may have been told of another watch than the true one."""
        if not self.posterior:
            return
        watch, history, labels = self.watch, self.watch.history, Labels(self.read.time_unit)
        jobs, cover = len(history.jobs.part), history.cover
        if history.name and not watch.logged and self.read.names_parts:
            yield (
                f"no row of {self.read.path.name} names the part, so it is taken to have had no "
                "job; check that it is spelt as there"
            )
        elif watch.gaps:
            yield (
                f"the log has no job at {count(watch.gaps, 'position')} for its first two "
                f"intervals of {labels.time(watch.practice)} or more, so that time is left out as "
                f"not covered; check {option('units')} and {option('since')}"
            )
        elif watch.too_silent:
            yield (
                f"{watch.silent:,} of the {watch.positions:,} positions have no row, though the "
                f"others have {count(jobs, 'job')}. They count as running without a failure; if "
                f"the records do not cover them, plan only the {watch.logged:,} with "
                f"{option('units')}"
            )
        elif cover and cover.all_positions and not watch.units and jobs < _SELDOM * watch.logged:
            yield (
                "only the positions in the records count; if others have had no job, the life is "
                f"longer, so give the part's {option('units')}"
            )
        if cover and cover.from_a_job and len(self.read.whole.jobs.part) < FEW_FAILURES:
            yield (
                f"the watch is taken to start with the first job, on {calendar_date(cover.first)}; "
                f"if the records begin earlier, the life is longer, so give {option('since')}"
            )
        if watch.stated and watch.practice != watch.stated and watch.logged:
            stated = f"current_interval is {labels.time(watch.stated)}, but the records show"
            yield (
                f"{stated} planned jobs at about {labels.time(watch.practice)}; savings are "
                "reckoned from current_interval, so check it"
                if watch.practice < math.inf
                else f"{stated} parts that ran far longer; export the planned jobs too, or leave "
                "out current_interval if they are not done"
            )


def learnt_together(wanted: Sequence[Wanted]) -> list[RecordedLife]:
    """Bayesian estimates, for which the parts learn from one another."""
    return examined(estimated_together(wanted))


def examined(lives: Sequence[RecordedLife]) -> list[RecordedLife]:
    """With each one's curve of survival, and its search for a trend and for a second mode."""
    rankings = rank_posteriors(
        [
            (found, each.watch.evidence, each.watch.history.seen, Labels(each.read.time_unit))
            for each in lives
            if (found := each.posterior)
        ]
    )
    return [replace(each, ranking=ranking) for each, ranking in zip(lives, rankings, strict=True)]


def estimated_together(wanted: Sequence[Wanted]) -> list[RecordedLife]:
    """As `learnt_together`, with no more than a plan needs."""
    subjects = [
        Subject(
            evidence=watch.evidence,
            interval=watch.stated or watch.practice,
            span=read.span,
            source=read,
            shape=choices.shape,
            by_mode=choices.by_mode,
        )
        for read, watch, choices in wanted
    ]
    pairs = list(zip(wanted, posteriors(subjects), strict=True))
    plain = {
        n: (watch, found.life)
        for n, ((_, watch, choices), found) in enumerate(pairs)
        if not (found.modes[1:] or choices.shape or watch.history.repaired)
    }
    hidden = early_failures_hide_wear(plain.values())
    return [
        RecordedLife(read, watch, unexamined(found, watch.evidence), hidden and n in plain)
        for n, ((read, watch, _), found) in enumerate(pairs)
    ]
