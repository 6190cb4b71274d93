"""Replacement policies, one a file, and the search for a policy's cheapest interval."""

from maintplan.inputs.config import Config
from maintplan.life.base import Lifetime
from maintplan.policies.age import Age
from maintplan.policies.base import Policy
from maintplan.policies.block import Block
from maintplan.policies.minimal_repair import MinimalRepair
from maintplan.policies.parallel import Parallel

POLICIES: dict[str, type[Policy]] = {
    "age": Age,
    "block": Block,
    "minimal_repair": MinimalRepair,
    "parallel": Parallel,
}


def policy_of(config: Config, life: Lifetime) -> Policy:
    return POLICIES[config.policy](
        life,
        config.costs.preventive,
        config.costs.corrective,
        config.downtime.preventive,
        config.downtime.corrective,
        config.shocks,
        config.formulas == "published",
    )
