"""From a config's `lifetime` section to a distribution."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from maintplan.errors import Fault, InputError
from maintplan.inputs.lifetime import LifetimeSpec, from_spec
from maintplan.life.base import Lifetime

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
    _fitted: "FittedLife | None" = field(default=None, repr=False, compare=False)

    @property
    def fit(self) -> "FitResult | None":
        """The fit with its bounds, which are worked out on first use; None without records."""
        return self._fitted.result if self._fitted else None

    @property
    def files(self) -> tuple[Path, ...]:
        """The files that the lifetime was read from, which no output may overwrite."""
        return self._fitted.read.files if self._fitted else ()

    @property
    def history(self) -> "History | None":
        return self._fitted.part if self._fitted else None

    @property
    def reading(self) -> "Reading | None":
        return self._fitted.read.reading if self._fitted else None

    @property
    def repaired(self) -> bool:
        """Whether it is the power law of a machine whose repairs leave its age as it was."""
        return bool(self._fitted and self._fitted.spec.repaired)

    @property
    def wear_doubt(self) -> str | None:
        """What to say in place of "does not wear out", where the records do not show that."""
        return self._fitted.wear_doubt if self._fitted else None

    @property
    def trend_warning(self) -> str | None:
        """The one of `warnings` that says that the lives are not alike, if any does."""
        return self._fitted.trend_warning if self._fitted else None

    @property
    def two_modes(self) -> str | None:
        """The one of `warnings` that says that this one lifetime may hide two, if any does."""
        sign = self._fitted and self._fitted.ranking.sign
        return sign.warning if sign else None

    def resample(self, draws: int, seed: int) -> "Resample":
        """Other lifetimes of the same distribution that the records leave plausible."""
        if self._fitted is None:
            message = "uncertainty comes from failure records; give them in place of parameters"
            raise InputError(Fault(message, key="lifetime.records"))
        return self._fitted.resample(draws, seed)


def resolve(spec: LifetimeSpec, history: "History | None" = None) -> SourcedLife:
    """`history` is the part's, where that has been picked from the spec's records already."""
    if spec.records is None:
        return SourcedLife(from_spec(spec))
    from maintplan.inputs.fitted_life import fitted_life

    fitted = fitted_life(spec, history)
    return SourcedLife(fitted.estimate.life, fitted.origin, fitted.warnings, fitted)
