"""From a config's `lifetime` section to a distribution."""

from dataclasses import dataclass

from maintplan.inputs.lifetime import LifetimeSpec
from maintplan.life.base import Lifetime
from maintplan.life.distributions import from_spec


@dataclass(frozen=True)
class SourcedLife:
    """A lifetime, with a sentence on where it came from if it was fitted, and any doubts."""

    life: Lifetime
    origin: str | None = None
    warnings: tuple[str, ...] = ()


def resolve(spec: LifetimeSpec) -> SourcedLife:
    return SourcedLife(from_spec(spec))
