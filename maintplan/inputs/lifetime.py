"""The `lifetime` section."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    WrapValidator,
    create_model,
)

from maintplan.errors import InputError
from maintplan.inputs.declared import field_for
from maintplan.inputs.fit_choices import fit_conflicts
from maintplan.inputs.reading import READING_KEYS, ReadingOptions, beside_config
from maintplan.inputs.section import Problem, Section, problems_in, validation_error
from maintplan.inputs.values import (
    SHARE,
    Duration,
    Number,
    Positive,
    PositiveDuration,
    Text,
    chooser,
    one_of,
    parse_switch,
    parse_text,
)
from maintplan.inputs.yaml_file import read_value
from maintplan.life import FAMILIES, CompetingModes, Lifetime, Mixture
from maintplan.life.base import SHAPES
from maintplan.life.parameters import parameters_of
from maintplan.words import NO_UNIT, listing, number

if TYPE_CHECKING:
    from maintplan.inputs.records.reader import Records
    from maintplan.plant.history import History

PARAMETERS = {name: family.needed_keys() for name, family in FAMILIES.items()}
"""The keys that each family needs: one of each group."""
OPTIONAL = {
    name: tuple(key for key, (_, default) in parameters_of(family).items() if default is not None)
    for name, family in FAMILIES.items()
}
_ALL_PARAMETERS = tuple(dict.fromkeys(k for n in FAMILIES for k in sum(PARAMETERS[n], OPTIONAL[n])))
distribution_name = chooser(PARAMETERS, erlang="gamma")
COMPOSITES = ("modes", "mixture")
"""The keys that hold several distributions, in place of one."""
_ROUNDING = 0.002  # by which shares may miss 1, as 0.333 three times does

Shape = Annotated[Positive, Field(ge=SHAPES[0], le=SHAPES[1])]
_NEED_RECORDS = {
    "best": "to choose by; name a distribution",
    "weibull_mixture": "to fit; or give `mixture`",
}
FittedName = Annotated[str, one_of(*PARAMETERS, *_NEED_RECORDS, erlang="gamma")]


class _UsualKeys(Section):
    distribution: Annotated[str, one_of(*PARAMETERS, erlang="gamma")] = Field(
        description=listing(PARAMETERS, "or")
    )
    shape: Shape | None = Field(None, description="Weibull, gamma and log-logistic; 0.02 to 1000")
    scale: PositiveDuration | None = Field(None, description="Weibull, gamma and log-logistic")
    alpha: Positive | None = Field(
        None, description="Weibull, in place of scale: R = exp(-alpha t^shape)"
    )
    location: Duration = Field(0.0, description="Weibull: an age before which nothing fails")
    rate: Positive | None = Field(None, description="Exponential: failures per time unit")
    mean: PositiveDuration | None = Field(
        None, description="Exponential, in place of rate; Weibull, in place of scale; normal"
    )
    sd: PositiveDuration | None = Field(
        None, description="Normal: the standard deviation. Ages below 0 are cut off"
    )
    mu: Annotated[Number, Field(ge=-100, le=100)] | None = Field(
        None, description="Lognormal: the mean of ln(life)"
    )
    sigma: Annotated[Positive, Field(ge=0.001, le=10)] | None = Field(
        None, description="Lognormal: the standard deviation of ln(life); 0.001 to 10"
    )


if TYPE_CHECKING:
    _Keys = _UsualKeys
else:
    _OWN_KEYS = {
        key: field_for(parameter, None)
        for family in FAMILIES.values()
        for key, (parameter, _) in parameters_of(family).items()
        if key not in _UsualKeys.model_fields
    }
    _Keys = create_model("_Keys", __base__=_UsualKeys, **_OWN_KEYS)


class DistributionSpec(_Keys):
    """A distribution and its parameters."""

    @classmethod
    def conflicts(cls, given: Mapping[str, Any]) -> Iterable[Problem]:
        try:
            name = distribution_name(given.get("distribution"))
        except ValueError:
            return
        groups = PARAMETERS[name]
        for group in groups:
            found = [key for key in group if key in given]
            if not found:
                yield (group[0],), f"missing; {name} needs {listing(group, 'or')}"
            elif len(found) > 1:
                yield (found[1],), f"give {listing(group, 'or')}, not both"
        allowed = sum(groups, OPTIONAL[name])
        for key in _ALL_PARAMETERS:
            if key in given and key not in allowed:
                takes = listing(listing(group, "or") for group in groups)
                yield (key,), f"does not apply to {name}, which takes {takes}; remove it"

    def impossibilities(self) -> Iterable[Problem]:
        try:
            from_spec(self)
        except ValueError as error:
            yield (error.args[0],), error.args[1]


class PopulationSpec(DistributionSpec):
    """One population of a mixture."""

    share: Annotated[float, Field(gt=0, le=1), SHARE] = Field(
        description="Its share of new parts, as 0.1 or 10%"
    )


def from_cell(value: Any, opening: str) -> Any:
    """The mapping or list that a table's cell holds as YAML text; any other value as it is."""
    if isinstance(value, str) and value.lstrip().startswith(opening):
        try:
            return read_value(value, "")
        except InputError as error:
            raise ValueError(str(error)) from None
    return value


def _modes(value: Any, info: ValidationInfo) -> tuple[tuple[str, DistributionSpec], ...]:
    """A mapping as pairs, which can be hashed."""
    value = dict(value) if isinstance(value, tuple) else from_cell(value, "{")
    if not isinstance(value, dict) or not value:
        example = "{wear: {distribution: weibull, shape: 3, scale: 90}, surge: {...}}"
        raise ValueError(f"must name each mode, as in {example}")
    modes, problems = [], []
    for name, given in value.items():
        try:
            spec = DistributionSpec.model_validate(given, context=info.context)
            modes.append((parse_text(name), spec))
        except ValidationError as error:
            problems += [((name, *path), message) for path, message in problems_in(error)]
    if problems:
        raise validation_error(problems)
    return tuple(modes)


def _populations(value: Any, check_each: Any) -> tuple[PopulationSpec, ...]:
    populations: tuple[PopulationSpec, ...] = check_each(from_cell(value, "["))
    if abs((total := sum(each.share for each in populations)) - 1) > _ROUNDING:
        raise ValueError(f"its shares add up to {number(total)}; make them add up to 1")
    return populations


def is_switch(value: Any) -> bool:
    """Whether `location` says yes or no to fitting one, and is not itself an age."""
    return str(value).strip().lower() in ("true", "false", "yes", "no")


def _age_or_switch(value: Any, check_age: Any) -> Any:
    return parse_switch(value) if is_switch(value) else check_age(value)


_Modes = Annotated[
    tuple[tuple[str, DistributionSpec], ...],
    PlainValidator(_modes, json_schema_input_type=dict[str, DistributionSpec]),
    PlainSerializer(lambda pairs: dict(pairs)),
]
_Location = Annotated[
    Duration,
    WrapValidator(_age_or_switch, json_schema_input_type=float | str | bool),
    PlainSerializer(lambda value: value),
]


class _Sources(Section):
    modes: _Modes | None = Field(
        None,
        description="Competing failure modes, each a name and its distribution; the first to "
        "strike ends the life",
    )
    mixture: Annotated[tuple[PopulationSpec, ...], WrapValidator(_populations)] | None = Field(
        None, description="Populations of parts: a list of distributions, each with its `share`"
    )
    records: Annotated[Path, BeforeValidator(beside_config)] | None = Field(
        None,
        description="Failure records or a plant.yaml, for a fit; relative to the config",
    )
    part: Text | None = Field(None, description="Records: the part to fit, if they hold several")


class LifetimeSpec(ReadingOptions, _Sources, DistributionSpec):
    """How long a new part lasts: a distribution, competing modes, a mixture, or records to fit."""

    distribution: FittedName = Field(
        "weibull",
        description=f"{listing(PARAMETERS, 'or')}; with records also best or weibull_mixture, and "
        "weibull if left out",
    )
    shape: Shape | None = Field(
        None,
        description="Weibull, gamma and log-logistic; 0.02 to 1000. With records: a fixed Weibull "
        "shape",
    )
    location: _Location = Field(
        0.0, description="Weibull: an age before which nothing fails. With records: true to fit one"
    )

    _time_unit: str = NO_UNIT
    _usage: float | None = None

    def model_post_init(self, context: Any) -> None:
        if self.records and context:
            self._time_unit, self._usage = context.get("time_unit", NO_UNIT), context.get("usage")

    @property
    def time_unit(self) -> str:
        """With records: the config's time unit, which their ages are converted to."""
        return self._time_unit

    @property
    def usage(self) -> float | None:
        """With records: the config's usage, which converts their calendar time."""
        return self._usage

    @classmethod
    def conflicts(cls, given: Mapping[str, Any]) -> Iterable[Problem]:
        switches = ["location"] if is_switch(given.get("location")) else []
        if "records" in given:
            yield from fit_conflicts(given)
            for key in (*_ALL_PARAMETERS, *COMPOSITES):
                if key in given and key not in ("shape", *switches):
                    remedy = "make it true to fit one" if key == "location" else "remove it"
                    yield (key,), f"cannot be set for a fit to records; {remedy}, or remove records"
            return
        for key in given:
            if key in (*READING_KEYS, "part", *switches):
                yield (key,), "applies only with records; add records, or remove it"
        if composite := next((key for key in COMPOSITES if key in given), None):
            for key in ("distribution", *_ALL_PARAMETERS, *COMPOSITES):
                if key in given and key != composite:
                    yield (key,), f"does not apply beside {composite}; remove one of them"
            return
        if "distribution" not in given:
            yield ("distribution",), f"missing; add it ({listing(PARAMETERS, 'or')}), or records"
        yield from super().conflicts(given)

    def impossibilities(self) -> Iterable[Problem]:
        if self.records or self.modes or self.mixture:
            return
        if why := _NEED_RECORDS.get(self.distribution):
            yield ("distribution",), f"{self.distribution} needs records {why}"
        else:
            yield from super().impossibilities()


class Stated(NamedTuple):
    """What the rest of a config says of the part whose records are fitted.

    `records` and the part's `history` are given where they have been read already. `interval` is
    today's, and `lead_days` how long a spare takes to come.
    """

    history: "History | None" = None
    units: int | None = None
    interval: float | None = None
    lead_days: float = 0.0
    records: "Records | None" = None


NOTHING_STATED = Stated()


def from_spec(spec: DistributionSpec) -> Lifetime:
    """The distribution that checked parameters describe."""
    given = {key: v for key in spec.model_fields_set if (v := getattr(spec, key)) is not None}
    if modes := given.get("modes"):
        names, lives = zip(*((name, from_spec(mode)) for name, mode in modes), strict=True)
        return CompetingModes(names, lives) if len(lives) > 1 else from_spec(modes[0][1])
    if populations := given.get("mixture"):
        total = sum(each.share for each in populations)
        shares = tuple(each.share / total for each in populations)
        return Mixture(shares, tuple(map(from_spec, populations)))
    if isinstance(spec, PopulationSpec):
        del given["share"]
    return FAMILIES[given.pop("distribution")].from_keys(**given)
