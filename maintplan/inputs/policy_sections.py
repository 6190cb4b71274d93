"""The config's sections for the parameters that policies declare."""

import inspect
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from pydantic import Field, create_model

from maintplan.inputs.declared import field_for
from maintplan.inputs.section import Problem, Section
from maintplan.inputs.varying import VaryingDuration
from maintplan.life.parameters import Parameter, parameters_of
from maintplan.policies import POLICIES
from maintplan.words import listing


@cache
def _takers(section: str) -> dict[str, dict[str, tuple[Parameter, Any]]]:
    """The policies that have a section, with the keys that each takes in it."""
    found = {name: policy.sections().get(section) for name, policy in POLICIES.items()}
    return {name: parameters_of(own[0]) for name, own in found.items() if own}


def policy_sections() -> dict[str, Any]:
    """A config field for each section that any policy has, with the keys of all that have it."""
    sections: dict[str, Any] = {}
    for policy in POLICIES.values():
        for name, (kind, _) in policy.sections().items():
            takers = _takers(name).values()
            fields: dict[str, Any] = {
                key: field_for(
                    *found,
                    all(key in own and own[key][1] is None for own in takers),
                    varying=VaryingDuration,
                )
                for keys in takers
                for key, found in keys.items()
            }
            model = create_model(name.title(), __base__=Section, **fields)
            about = f"{(inspect.getdoc(kind) or '').split('.')[0]}; {listing(_takers(name))}"
            sections.setdefault(name, (model | None, Field(None, description=about)))
    return sections


def section_conflicts(policy: str, name: str, given: Mapping[str, Any] | None) -> Iterator[Problem]:
    """What the policy lacks in a section, and what it cannot use there."""
    if given is None and not POLICIES[policy].sections().get(name, (None, False))[1]:
        return
    takers = _takers(name)
    lenders = [other for other in takers if POLICIES[other].lends_section]
    if policy not in takers and lenders:
        for key in {key for keys in takers.values() for key in keys} - takers[lenders[0]].keys():
            if (given or {}).get(key) is not None:
                others = listing((other for other, keys in takers.items() if key in keys), "or")
                yield (name, key), f"does not apply to policy {policy}; remove it, or use {others}"
    elif policy not in takers:
        verb, it = ("do", "them") if name.endswith("s") else ("does", "it")
        remedy = f"remove {it}, or use {listing(takers, 'or')}"
        yield (name,), f"{verb} not apply to policy {policy}; {remedy}"
    elif given is None:
        needed = (key for key, (_, default) in takers[policy].items() if default is None)
        yield (name,), f"missing; policy {policy} needs it, with {listing(needed)}"
    else:
        yield from _key_conflicts(policy, name, given)


def _key_conflicts(policy: str, name: str, given: Mapping[str, Any]) -> Iterator[Problem]:
    """In a section that several policies share, each has keys of its own."""
    takers = _takers(name)
    for key in dict.fromkeys(key for keys in takers.values() for key in keys):
        users = [other for other, keys in takers.items() if key in keys]
        if policy not in users and given.get(key) is not None:
            remedy = f"remove it, or use policy {listing(users, 'or')}"
            yield (name, key), f"does not apply to policy {policy}; {remedy}"
        elif policy in users != list(takers) and given.get(key, takers[policy][key][1]) is None:
            yield (name, key), f"missing; policy {policy} needs it"
