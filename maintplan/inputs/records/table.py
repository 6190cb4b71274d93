"""A table of records while it is being read."""

import numpy as np

from maintplan.inputs.reading import ReadingOptions
from maintplan.inputs.tables import Reader
from maintplan.inputs.tables.codes import code_key
from maintplan.life.arrays import Rows
from maintplan.plant.names import Names
from maintplan.words import HOURS


class RecordsReader(Reader[ReadingOptions]):
    may_share = frozenset(("mode", "event"))

    usage: float | None = None
    """The running in one calendar day, where the results are in running time."""

    @property
    def is_log(self) -> bool:
        """Whether each row is an event, placed by its date or its meter reading."""
        return not {"time", "lower", "installed"} & self.roles.keys()

    @property
    def explained(self) -> dict[str, str]:
        """What the options say that each code means, by its `code_key`."""
        return {code_key(word): meaning for word, meaning in self.options.status or ()}

    def per_day(self, unit: str) -> float:
        """The age, in the unit of the results, that one calendar day adds."""
        return self.usage or 24 / HOURS[unit]

    def codes(self, role: str, names: Names | None = None) -> Rows:
        """A number for each name in a role's column; all 0 if it has none."""
        if role not in self.roles:
            return np.broadcast_to(np.intp(0), len(self.table))  # which takes no memory
        return (Names() if names is None else names).codes(self.texts(role))
