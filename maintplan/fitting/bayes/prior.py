"""What is expected of a part before its own records are seen: normal in the log shape, and in the
log of the mean life over an anchor.

For a part that has an interval, the anchor is that interval, since whoever set it knew something.
Without this, parts that are changed long before they fail would seem to last for ever.
"""

import math
from dataclasses import dataclass

from maintplan.life.arrays import Array, Numbers


@dataclass(frozen=True)
class Normal:
    mean: Numbers
    sd: Numbers


@dataclass(frozen=True)
class Prior:
    shape: Normal
    life: Normal

    def log_density(self, log_shape: Array, log_mean: Array) -> Array:
        """But for a constant."""
        shape, life = self.shape, self.life
        scores = ((log_shape - shape.mean) / shape.sd) ** 2, ((log_mean - life.mean) / life.sd) ** 2
        return -(scores[0] + scores[1]) / 2


_MILD_WEAR = Normal(math.log(1.5), 0.55)  # nine in ten shapes lie between 0.6 and 3.7

ON_AN_INTERVAL = Prior(_MILD_WEAR, Normal(math.log(2), 0.8))
"""A mean life of twice the interval; in nine cases of ten, from a half to 7 times."""
WITH_NO_INTERVAL = Prior(_MILD_WEAR, Normal(0.0, 1.5))
"""The anchor is the length of the records, and the mean life from a twelfth of it to 12 times."""
