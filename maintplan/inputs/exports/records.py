"""A plant as failure records, from which a part's config can take its lifetime."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from maintplan.errors import Fault, InputError
from maintplan.fitting.ranking import FitChoices
from maintplan.inputs.exports.plant import JoinedPlant, read_plant
from maintplan.inputs.exports.spec import load_plant
from maintplan.inputs.recorded_life import RecordedLife, Wanted, estimated_together
from maintplan.inputs.records.reader import Records
from maintplan.plant.history import History
from maintplan.plant.names import name_key
from maintplan.plant.watch import Watch
from maintplan.words import Labels


@dataclass(frozen=True, eq=False)
class PlantRecords(Records):
    """`watches` are by the item's name. `unpriced` are the items whose failure has no whole cost,
    from the orders or from `parts`."""

    watches: dict[str, Watch]
    unpriced: frozenset[str]

    @classmethod
    def of(cls, plant: JoinedPlant) -> "PlantRecords | None":
        """None where the orders show no parts."""
        if plant.history is None:
            return None
        spec, exports = plant.spec, plant.exports
        watches = {item.name: item.watch for item in plant.items if item.watch}
        return cls(
            files=(spec.document.file or Path(), *spec.paths),
            time_unit=spec.time_unit,
            reading=exports.readers["orders"].account(history=True),
            parts={name_key(name): watch.history for name, watch in watches.items()},
            whole=plant.history,
            watches=watches,
            unpriced=frozenset(
                item.name
                for item in (plant.items if plant.failures_unpriced else ())
                if "corrective" not in item.stated_in("costs") | item.stated_in("downtime")
            ),
        )

    @property
    def names_parts(self) -> bool:
        return True

    def failures_unpriced(self, part: str | None) -> bool:
        return part in self.unpriced

    def watch_on(self, part: str | None) -> Watch | None:
        return self.watches.get(part or "")

    def spelling_warnings(self, part: str | None) -> tuple[str, ...]:
        return ()

    def select(self, part: str | None, or_silent: bool = False) -> list[History]:
        """A plant knows all its positions, so an item that it lacks is a fault."""
        return super().select(part)

    @cached_property
    def learnt(self) -> dict[str, RecordedLife]:
        """Every item's Bayesian estimate, for which all learn from one another."""
        wanted = [Wanted(self, watch, FitChoices("weibull")) for watch in self.watches.values()]
        return dict(zip(self.watches, estimated_together(wanted), strict=True))


def plant_records(path: Path, time_unit: str, usage: float | None) -> PlantRecords:
    spec = load_plant(path)
    if usage or time_unit != spec.time_unit:
        message = (
            f"its lifetimes are in calendar {Labels(spec.time_unit).times}; use that time_unit"
        )
        raise InputError(Fault(message, str(path)))
    if records := PlantRecords.of(read_plant(spec)):
        return records
    raise InputError(Fault("its orders show no parts, and so no lifetimes", str(path)))
