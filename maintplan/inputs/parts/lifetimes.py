"""Which rows of a parts list have no lifetime, and so are planned from their issues."""

from typing import Any

from pydantic import ValidationError

from maintplan.errors import InputError
from maintplan.inputs.config import Config, StockItem
from maintplan.inputs.lifetime import LifetimeSpec
from maintplan.inputs.parts.defaults import Settings
from maintplan.inputs.reading import READING_KEYS
from maintplan.plant.names import name_key

_FORM_ONLY = frozenset(("distribution", "shape", "sigma", "location", *READING_KEYS))
"""Keys that the defaults may hold for every part, without saying how long any part lasts."""
_NOT_FOR_STOCK = frozenset(Config.model_fields.keys() - StockItem.model_fields.keys())


def stock_settings(settings: Settings) -> Settings:
    """Without the keys about lives and replacements. A misspelt key stays, to be refused."""
    return {key: value for key, value in settings.items() if key not in _NOT_FOR_STOCK}


def gives_no_lifetime(own: Settings, settings: Settings) -> bool:
    """A row with half a lifetime does give one, and is refused for what it lacks."""
    lifetime = settings.get("lifetime") or {}
    return (
        isinstance(lifetime, dict)
        and own.get("lifetime", {}).keys() <= {"distribution"}
        and lifetime.keys() <= _FORM_ONLY
    )


class RecordedParts:
    """Remembers which parts the defaults' failure records name."""

    def __init__(self) -> None:
        self._recorded: dict[str, frozenset[str] | None] = {}

    def lack_a_lifetime(self, own: Settings, settings: Settings, context: dict[str, Any]) -> bool:
        """Whether the row gives no lifetime, or inherits records that do not name it."""
        if gives_no_lifetime(own, settings):
            return True
        lifetime = settings["lifetime"]
        if own.get("lifetime", {}).keys() - {"distribution"} or not isinstance(lifetime, dict):
            return False
        if not lifetime.get("records") or lifetime.get("part"):
            return False
        if (key := str(context)) not in self._recorded:
            self._recorded[key] = _recorded_parts(lifetime, context)
        names = self._recorded[key]
        return names is not None and name_key(own.get("name", "")) not in names


def _recorded_parts(lifetime: Settings, context: dict[str, Any]) -> frozenset[str] | None:
    """None where the records are of every part alike, or have faults, which the fit reports."""
    from maintplan.inputs.fitted_life import records_of

    try:
        records = records_of(LifetimeSpec.model_validate(lifetime, context=context))
    except (ValidationError, InputError):
        return None
    return frozenset(filter(None, records.parts)) if records.names_parts else None
