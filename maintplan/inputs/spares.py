"""The `spares` section."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator

from maintplan.inputs.section import Problem, Section
from maintplan.inputs.times import HOLDING_RATE, MONEY_RATE, PositiveCalendarTime, PriceShare
from maintplan.inputs.values import (
    SHARE,
    Count,
    NonNegative,
    Switch,
    one_of,
    parse_number,
    parse_whole,
)
from maintplan.inputs.varying import VaryingTime
from maintplan.stock.settings import StockSettings
from maintplan.words import amount, quoted, whole_if_it_is

_PAIRS = (("holding_cost", "holding_rate"), ("service_level", "fill_rate"))
RIVALS = {a: b for pair in _PAIRS for a, b in (pair, pair[::-1])}
"""Keys of which one stands in place of the other, so that overriding one removes the other."""

_AMOUNT = (
    BeforeValidator(parse_number, json_schema_input_type=float | str),
    AfterValidator(whole_if_it_is),
)
Stocked = Annotated[float, Field(ge=0, le=1e15), *_AMOUNT]
"""Pieces, or a length, weight or volume with its fraction."""
Target = Annotated[float, Field(gt=0, le=0.999999), SHARE]


def _min_order(value: Any) -> int | Literal["horizon"]:
    if isinstance(value, str) and value.strip().lower() == "horizon":
        return "horizon"
    try:
        if (least := parse_whole(value)) >= 0:
            return max(least, 1)
    except ValueError:
        pass
    raise ValueError(f"must be a whole number of spares or 'horizon', not {quoted(value)}")


class Spares(Section):
    order_cost: NonNegative = Field(description="The cost of placing one order")
    holding_cost: NonNegative | None = Field(
        None, description="The cost of holding one spare for the horizon; 25% is a yearly rate"
    )
    holding_rate: Annotated[float, HOLDING_RATE] | None = Field(
        None, description="In place of holding_cost: 25%/year of unit_price, or 90/year"
    )
    unit_price: NonNegative | None = Field(None, description="The price of one spare")
    budget: NonNegative | None = Field(
        None, description="The most that the spares used over the horizon may cost"
    )
    min_order: Annotated[
        int | Literal["horizon"], PlainValidator(_min_order, json_schema_input_type=int | str)
    ] = Field(1, description="The smallest order; `horizon` is units * horizon / interval")
    pack_size: Count = Field(1, description="Orders are whole packs of this size")
    per_job: Annotated[Count, Field(le=1_000_000)] = Field(
        1, description="The pieces that one replacement takes; `costs` stay those of a job"
    )
    lead_time: VaryingTime = Field(
        0.0, description="The time from an order to its delivery: a duration, or a distribution"
    )
    service_level: Target = Field(
        0.95,
        description="The chance of not running out before an order arrives; no default with a "
        "stockout_cost",
    )
    fill_rate: Target | None = Field(
        None, description="In place of service_level: the share of demands met from the shelf"
    )
    stockout_cost: Annotated[float, MONEY_RATE] | None = Field(
        None, description="For each position that waits for a spare, such as 5000/day"
    )
    order_ahead: Switch | None = Field(
        None, description="Order planned spares for their date; true if there is a stockout_cost"
    )
    max_stock: Stocked | None = Field(None, description="A cap on the max")
    shelf_life: PositiveCalendarTime | None = Field(
        None, description="Caps the max at the mean use in this time, or at one job or order"
    )
    reorder_when: Annotated[str, one_of("at_or_below", "below")] = Field(
        "at_or_below",
        description="When the plant's system orders: at_or_below the min (Maximo), or below it "
        "(SAP, Odoo)",
    )
    on_hand: Stocked | None = Field(None, description="The spares on the shelf today")
    on_order: Stocked = Field(0, description="The spares that are ordered and not yet delivered")
    current_min: Annotated[float, Field(ge=-1, le=1e15), *_AMOUNT] | None = Field(
        None, description="Today's min, for `catalog` to review"
    )
    current_max: Stocked | None = Field(None, description="Today's max")
    current_order_quantity: Stocked | None = Field(None, description="In place of current_max")

    @classmethod
    def reworded(cls, given: dict[str, Any]) -> dict[str, Any]:
        """A holding cost in percent is a yearly share of the price."""
        cost = given.get("holding_cost")
        if isinstance(cost, str) and "%" in cost and "holding_rate" not in given:
            del given["holding_cost"]
            given["holding_rate"] = f"{cost}/year" if cost.rstrip().endswith("%") else cost
        return given

    @classmethod
    def conflicts(cls, given: Mapping[str, Any]) -> Iterable[Problem]:
        if "budget" in given and "unit_price" not in given:
            yield ("unit_price",), "missing; a budget needs the price of one spare"
        if "holding_cost" not in given and "holding_rate" not in given:
            remedy = "add it (the cost of holding one spare for the horizon), or holding_rate"
            yield ("holding_cost",), f"missing; {remedy}"
        for first, second in _PAIRS:
            if first in given and second in given:
                yield (second,), f"give {first} or {second}, not both"

    def impossibilities(self) -> Iterable[Problem]:
        if self.current_max and self.current_max < (self.current_min or 0):
            low = amount(self.current_min or 0)
            yield ("current_max",), f"is below the current min of {low}; correct one"
        is_share = isinstance(self.holding_rate, PriceShare)
        if is_share and self.unit_price is None:
            why = "a holding_rate or holding_cost in percent is a share of it"
            yield ("unit_price",), f"missing; {why}"
        elif self.stockout_cost and not self.holding_over(1.0):
            why = "with free holding no stock would be too much"
            yield ("stockout_cost",), f"needs a holding cost above 0: {why}"

    @property
    def settings(self) -> StockSettings | None:
        """Today's, if any are given. An export writes 0 for a max or quantity that is not set."""
        low, high, quantity = self.current_min, self.current_max, self.current_order_quantity
        if low is None and not high:
            return None
        high = high if high or high == low else None
        return StockSettings(low, high, quantity or None, self.reorder_when == "below")

    def holding_over(self, horizon: float) -> float:
        """The cost of holding one spare for the horizon."""
        if self.holding_rate is None:
            return self.holding_cost or 0.0
        price = (self.unit_price or 0.0) if isinstance(self.holding_rate, PriceShare) else 1.0
        return self.holding_rate * price * horizon
