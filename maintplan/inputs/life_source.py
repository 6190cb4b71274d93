"""From a config's `lifetime` section to a distribution."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from maintplan.errors import Fault, InputError
from maintplan.inputs.lifetime import NOTHING_STATED, LifetimeSpec, Stated, from_spec
from maintplan.life.base import Lifetime
from maintplan.life.findings import Estimate, LogCheck

if TYPE_CHECKING:
    from maintplan.fitting import Resample
    from maintplan.inputs.account import Reading
    from maintplan.inputs.fits import FitResult
    from maintplan.inputs.fitted_life import FittedLife
    from maintplan.plant.history import History


@dataclass(frozen=True)
class SourcedLife:
    """A lifetime, with a sentence on where it came from if it was fitted, and any doubts."""

    life: Lifetime
    origin: str | None = None
    warnings: tuple[str, ...] = ()
    fitted: "FittedLife | None" = field(default=None, repr=False, compare=False)

    @property
    def fit(self) -> "FitResult | None":
        """The fit with its bounds, which are worked out on first use; None without records."""
        return self.fitted.result if self.fitted else None

    @property
    def files(self) -> tuple[Path, ...]:
        """The files that the lifetime was read from, which no output may overwrite."""
        return self.fitted.read.files if self.fitted else ()

    @property
    def history(self) -> "History | None":
        return self.fitted.part if self.fitted else None

    @property
    def reading(self) -> "Reading | None":
        return self.fitted.read.reading if self.fitted else None

    @property
    def estimate(self) -> Estimate | None:
        return self.fitted.estimate if self.fitted else None

    @property
    def log_check(self) -> LogCheck | None:
        return self.fitted.log_check if self.fitted else None

    @property
    def clash(self) -> str | None:
        return self.fitted.clash if self.fitted else None

    @property
    def repaired(self) -> bool:
        """Whether it is the power law of a machine whose repairs leave its age as it was."""
        return bool(self.fitted and self.fitted.spec.repaired)

    @property
    def wear_doubt(self) -> str | None:
        """What to say in place of "does not wear out", where the records do not show that."""
        return self.fitted.wear_doubt if self.fitted else None

    @property
    def trend_warning(self) -> str | None:
        """The one of `warnings` that says that the lives are not alike, if any does."""
        return self.fitted.trend_warning if self.fitted else None

    @property
    def two_modes(self) -> str | None:
        """The one of `warnings` that says that this one lifetime may hide two, if any does."""
        sign = self.fitted and self.fitted.ranking.sign
        return sign.warning if sign else None

    def resample(self, draws: int, seed: int) -> "Resample":
        """Other lifetimes of the same distribution that the records leave plausible."""
        if self.fitted is None:
            message = "uncertainty comes from failure records; give them in place of parameters"
            raise InputError(Fault(message, key="lifetime.records"))
        return self.fitted.resample(draws, seed)


def resolve(spec: LifetimeSpec, stated: Stated = NOTHING_STATED) -> SourcedLife:
    if spec.records is None:
        return SourcedLife(from_spec(spec))
    from maintplan.inputs.fitted_life import fitted_life

    return _sourced(fitted_life(spec, stated))


def resolve_together(parts: Sequence[tuple[LifetimeSpec, Stated]]) -> list[SourcedLife]:
    """Bayesian estimates, for which the parts learn from one another."""
    if not parts:
        return []
    from maintplan.inputs.fitted_life import fitted_together

    return list(map(_sourced, fitted_together(parts)))


def _sourced(fitted: "FittedLife") -> SourcedLife:
    return SourcedLife(fitted.life, fitted.origin, fitted.warnings, fitted)
