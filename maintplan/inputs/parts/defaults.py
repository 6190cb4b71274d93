"""Laying a row's cells over the defaults."""

from collections.abc import Iterator
from typing import Any

from maintplan.inputs.document import KeyPath
from maintplan.inputs.lifetime import COMPOSITES, PARAMETERS, distribution_name, is_switch
from maintplan.inputs.preferences import GOAL_ALIASES
from maintplan.inputs.reading import READING_KEYS
from maintplan.inputs.schema import keys_read_as
from maintplan.inputs.spares import RIVALS
from maintplan.inputs.values import DURATION, parse_number

Settings = dict[str, Any]

_FROM_RECORDS = frozenset(("records", "part", *READING_KEYS))
_ALL_PARAMETERS = frozenset(
    key for groups in PARAMETERS.values() for group in groups for key in group
)
_PER_TIME = (
    *("lifetime.rate", "lifetime.alpha", "lifetime.mu", "shocks.rate", "shocks.growth"),
    *("limits.cost_rate.min", "limits.cost_rate.max", "goals.cost_rate.target"),
    *("spares.holding_rate", "spares.stockout_cost", "inspection.undetected_cost"),
)


def with_long_goals(defaults: Settings) -> Settings:
    """The defaults with goals in their long form, as the columns give them."""
    goals = defaults.get("goals")
    if isinstance(goals, dict):
        names = {} if any(GOAL_ALIASES.get(key) in goals for key in goals) else GOAL_ALIASES
        long = {k: v if isinstance(v, dict) else {"target": v} for k, v in goals.items()}
        defaults = defaults | {"goals": {names.get(key, key): v for key, v in long.items()}}
    return {key: value for key, value in defaults.items() if key not in ("name", "description")}


def with_defaults(defaults: Settings, row: Settings) -> Settings:
    """The row's values, and the defaults for the rest."""
    settings = _laid_over(defaults, row)
    if isinstance(spares := row.get("spares"), dict):
        replaced = {RIVALS[key] for key in spares if key in RIVALS} - spares.keys()
        if not replaced.isdisjoint(settings["spares"]):
            settings["spares"] = {k: v for k, v in settings["spares"].items() if k not in replaced}
    if "weights" in row:
        settings.pop("comparisons", None)
    lifetime, own = settings.get("lifetime"), row.get("lifetime", {})
    if own and isinstance(lifetime, dict) and own.keys() & COMPOSITES:
        settings["lifetime"] = own
    elif own and isinstance(lifetime, dict) and lifetime.keys() - own.keys() - {"distribution"}:
        settings["lifetime"] = _of_one_kind(lifetime, own)
    return settings


def _laid_over(defaults: Settings, row: Settings) -> Settings:
    settings = defaults | row
    for key, value in row.items():
        if type(value) is dict and type(base := defaults.get(key)) is dict:
            settings[key] = _laid_over(base, value)
    return settings


def _of_one_kind(lifetime: Settings, own: Settings) -> Settings:
    """A lifetime without those defaults that describe another kind of lifetime than the row's."""
    lifetime = {key: value for key, value in lifetime.items() if key not in COMPOSITES}
    unusable: set[str] = set()
    fitted = {"location"} if is_switch(lifetime.get("location")) else set()
    if lifetime.get("records") and not (_ALL_PARAMETERS - {"shape"}) & own.keys():
        unusable = {*_ALL_PARAMETERS, "location"} - fitted if "records" in own else set()
    else:
        if lifetime.get("records"):
            lifetime = {"distribution": "weibull"} | lifetime
            unusable |= _FROM_RECORDS | fitted
        try:
            name = distribution_name(lifetime.get("distribution"))
        except ValueError:
            return lifetime
        open_groups = [group for group in PARAMETERS[name] if own.keys().isdisjoint(group)]
        unusable |= _ALL_PARAMETERS.difference(*open_groups) | (
            {"location"} if name != "weibull" else set()
        )
    return {key: value for key, value in lifetime.items() if key in own or key not in unusable}


def tied_to_unit(settings: Any, row: Any, path: KeyPath = ()) -> Iterator[KeyPath]:
    """The keys that a row inherits as bare numbers, whose meaning depends on the time unit."""
    if path[1:] and path[-1] in COMPOSITES and row is None:
        lives = settings if isinstance(settings, list) else ()
        for key, life in settings.items() if isinstance(settings, dict) else enumerate(lives):
            yield from ((*path, key, *own[1:]) for own in tied_to_unit(life, None, ("lifetime",)))
    elif isinstance(settings, dict):
        for key, value in settings.items():
            yield from tied_to_unit(value, row.get(key) if row else None, (*path, key))
    elif row is None and ".".join(map(str, path)) in (*keys_read_as(DURATION), *_PER_TIME):
        values = settings if isinstance(settings, list) else [settings]
        if any(map(_is_bare, values)):
            yield path


def _is_bare(value: Any) -> bool:
    try:
        return parse_number(value) != 0
    except ValueError:
        return False
