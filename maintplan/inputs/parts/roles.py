"""The roles in a parts list: every key of a config, and where and in what a part is kept."""

import re
from functools import cache

from maintplan.decision.preferences import CRITERIA
from maintplan.inputs import roles as shared
from maintplan.inputs.lifetime import DistributionSpec
from maintplan.inputs.preferences import GOAL_ALIASES
from maintplan.inputs.reading import READING_KEYS
from maintplan.inputs.schema import keys
from maintplan.inputs.tables import Column, Role
from maintplan.inputs.tables.units import is_headed, split_header
from maintplan.inputs.tables.vocabulary import section, word_key

PRICE_UNIT = "price unit"
"""Not a config key: the number of pieces that SAP's price is for."""

NAME = Role("name", "part_number item_number part part_code", "words", ("name",), ranked=False)
BIN = Role("bin", "bin", "name", fits=shared.is_filled)
VENDOR = Role("vendor", "vendor", "name", fits=shared.is_filled)
PLACES = (shared.SITE, shared.PERHAPS_SITE, shared.STORE, BIN, shared.UNIT, shared.UNIT_BY_CELLS)

_VARYING = ("spares.lead_time", "inspection.warning_time")
_MORE_SPELLINGS = {
    **{
        f"{time}.{key}": (f"{time.partition('.')[2]} {key}",)
        for time in _VARYING
        for key in DistributionSpec.model_fields
    },
    **{f"intervals.{end}": (f"interval {end}",) for end in ("from", "to", "step")},
    **{
        f"limits.{name}.{side}": (f"{side} {name}", f"{side}imum {name}", f"{name} {side}")
        for name in CRITERIA
        for side in ("min", "max")
    },
    **{
        f"goals.{name}.target": (
            alias,
            f"goals {alias}",
            f"goals {name}",
            f"{name} goal",
            f"goal {name}",
        )
        for alias, name in GOAL_ALIASES.items()
    },
    **{f"weights.{name}": (f"{name} weight", f"weight {name}") for name in CRITERIA},
}
# In a storeroom, "location" is more often a bin than a Weibull parameter, and "max stock" is
# today's max.
_NOT_BY_LAST_WORD = ("location", "max_stock", "part", *READING_KEYS)


@cache
def setting_roles() -> tuple[Role, ...]:
    """One for each key. A key's last word is a header too, where no other key ends in it."""
    every = [key for key, _ in keys() if not re.match(r"goals\.g\d|name$", key)]
    leaves = [k for k in every if k == "intervals" or not any(o.startswith(k + ".") for o in every)]
    ends = [key.rpartition(".")[2] for key in leaves]
    found = []
    for key in dict.fromkeys((*leaves, *_MORE_SPELLINGS)):
        start, _, end = key.rpartition(".")
        by_end = key in leaves and start.startswith(("spares", "shocks", "lifetime"))
        by_end &= ends.count(end) == 1 and end not in _NOT_BY_LAST_WORD
        words = (key, *[end] * by_end, *_MORE_SPELLINGS.get(key, ()))
        terms = key if key in section("headers") and key != "installed" else ""
        terms += " lead_time_in_days" * (key == "spares.lead_time")
        found.append(Role(key, terms, "number", words, ranked=False))
    return (
        NAME,
        *found,
        Role("name", "spare component", "words"),
        Role(
            "spares.unit_price",
            also=lambda header: "/" in header and is_headed(header, "price_unit"),
        ),
        Role(PRICE_UNIT, "price_unit", "number", ranked=False),
    )


def role_of(header: str) -> Role | None:
    return next((role for role in setting_roles() if role.suits(header)), None)


def unit_in(header: str) -> str:
    """The unit that a header states. SAP's and Maximo's lead times are in days without saying
    so."""
    whole, role = split_header(header, False), role_of(header)
    name, unit = whole if role and word_key(whole[0]) in role.ranks else split_header(header)
    in_days = is_headed(name, "lead_time_in_days") or name.lower() == "deliverytime"
    return unit or ("days" if in_days else "")


def is_vague(found: Column) -> bool:
    """A "Delivery time" may be in any unit, and a "Location" of 12 may be a lifetime's."""
    if word_key(found.header) == "location":
        return all(text.replace(".", "").isdecimal() for text in found.values) and shared.is_filled(
            found
        )
    return is_headed(found.header, "spares.lead_time") and not unit_in(found.header)


def is_remark(header: str) -> bool:
    """Whether a column is a usual one that no plan needs."""
    return is_headed(header, "remark site perhaps_site store bin base_unit unit")


def ordering_below(headers: tuple[str, ...]) -> str | None:
    """A header that suggests SAP or Odoo, which order only when stock is below the min."""
    if any(is_headed(header, "orders_at_or_below") for header in headers):
        return None
    return next((h for h in headers if is_headed(h, "orders_below lead_time_in_days")), None)
