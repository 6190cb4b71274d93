"""What the fits with more than two parameters share: a location, a mixture, or competing modes."""

from abc import abstractmethod
from typing import TYPE_CHECKING

from maintplan.fitting.estimate import AnyEstimate
from maintplan.fitting.peaks import Cloud, Linearised
from maintplan.fitting.region import NORMAL
from maintplan.life.arrays import Numbers
from maintplan.life.base import Lifetime


class ExtendedEstimate(AnyEstimate):
    """`supported` says that the records call for its extra parameters."""

    method = NORMAL

    if TYPE_CHECKING:

        @property
        def supported(self) -> bool: ...
        @property
        def warnings(self) -> tuple[str, ...]: ...

    @abstractmethod
    def region(self, score: float) -> Cloud | Linearised:
        """What gives two-sided bounds at this standard normal score."""

    @abstractmethod
    def fitted_parameters(self, lives: Lifetime) -> dict[str, Numbers]:
        """The parameters that have bounds, of one such life or of a stack."""
