"""The case: one channel between two baths. Given with units, held in SI."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    model_validator,
)

from ionflow.case import limits, units
from ionflow.case.quantities import (
    Charge,
    Concentration,
    Conductivity,
    Diffusivity,
    Energy,
    FixedCharge,
    Length,
    Mass,
    Name,
    Speed,
    Temperature,
    Velocity,
    Voltage,
)
from ionflow.case.validation import KEYWORD, Integer, KeyedError, Number, Strict, suggestion
from ionflow.constants import MOLAR
from ionflow.errors import CaseError

DEFAULT_TOLERANCE = 1e-3
NEUTRALITY_TOLERANCE = 1e-4  # of Σ|z|c; leaves room for rounded concentrations


def _both_ends(radius: Any) -> Any:
    if not isinstance(radius, list | tuple):
        units.LENGTH.parse(radius)  # here, so that an error names `radius` and not `radius.0`
        return radius, radius
    if len(radius) != 2:
        raise ValueError("give one radius, or [left, right] for a cone")
    return radius


def _model_name(name: Any) -> Any:
    """The article's vPNP, vET and vTHD are the same models."""
    return name.strip().lower().removeprefix("v") if isinstance(name, str) else name


ModelName = Annotated[Literal["pnp", "et", "thd"], BeforeValidator(_model_name)]


class Species(Strict):
    valence: Annotated[Integer, Field(ge=-limits.VALENCE, le=limits.VALENCE)]
    diffusivity: Diffusivity
    mass: Mass | None = None


class Region(Strict):
    length: Length
    radius: Annotated[
        tuple[Length, Length],
        BeforeValidator(_both_ends, json_schema_input_type=str | tuple[str, str]),
    ]
    permittivity: Annotated[Number, Field(ge=1, le=1e6)]
    fixed_charge: Charge = FixedCharge("volume", 0.0)
    diffusivity: dict[Name, Diffusivity] = {}


class Bath(Strict):
    temperature: Temperature
    concentrations: dict[Name, Concentration]


class Baths(Strict):
    left: Bath
    right: Bath


class Fluid(Strict):
    velocity: Velocity = 0.0
    thermal_conductivity: Conductivity = 0.6
    number_density: Concentration = float(f"{55.3 * MOLAR:.14e}")


class Mobility(Strict):
    law: Annotated[Literal["constant", "constant_diffusivity", "arrhenius"], KEYWORD] = "constant"
    activation_energy: Energy | None = None

    @model_validator(mode="after")
    def _check_energy(self) -> Self:
        if (self.law == "arrhenius") != (self.activation_energy is not None):
            raise ValueError(
                "an activation energy goes with the Arrhenius law, and only with it; write "
                "{law: arrhenius, activation_energy: 14 kJ/mol}"
            )
        return self


def _law_alone(mobility: Any) -> Any:
    return {"law": mobility} if isinstance(mobility, str) else mobility


class Mesh(Strict):
    elements: Annotated[Integer, Field(ge=2, le=limits.ELEMENTS)] | None = None
    spacing: Annotated[Literal["uniform", "graded"], KEYWORD] | None = None
    tolerance: Annotated[Number, Field(ge=1e-8, le=0.1)] | None = None

    @model_validator(mode="after")
    def _check_choice(self) -> Self:
        if self.elements and self.tolerance:
            raise ValueError(
                "give `elements` to fix the mesh or `tolerance` to refine it, not both"
            )
        if self.spacing and not self.elements:
            raise ValueError("`spacing` needs `elements`; add it, or remove `spacing`")
        return self


class Origin(Strict):
    """Where a parameter's value comes from."""

    origin: Annotated[Literal["article", "handbook", "typical", "chosen"], KEYWORD]
    note: str = ""


class Case(Strict):
    """A validated channel. Its attributes mirror the keys of a case file, in SI units."""

    name: Name = "channel"
    model: ModelName
    species: dict[Name, Species]
    regions: tuple[Region, ...]
    baths: Baths
    voltage: Voltage
    fluid: Fluid = Fluid()
    saturation_velocity: Speed = 10.0
    mobility: Annotated[
        Mobility, BeforeValidator(_law_alone, json_schema_input_type=Mobility | str)
    ] = Mobility()
    mesh: Mesh = Mesh()
    tolerance: Annotated[Number, Field(ge=1e-8, le=0.1)] | None = None
    origins: dict[str, Origin] = {}

    @property
    def target_error(self) -> float:
        """The relative error of the current that refinement aims at, when no mesh is fixed."""
        return self.tolerance or self.mesh.tolerance or DEFAULT_TOLERANCE

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Build a case from the keys of a case file, with quantities as text: `"0.1 M"`."""
        return cls.checked(data, "case")

    def to_dict(self) -> dict[str, Any]:
        """Return what `from_dict` reads, or a case file holds, in SI units."""
        return self.model_dump(mode="json", exclude_none=True)

    def replace(self, changes: Mapping[str, Any] | None = None, /, **keys: Any) -> Self:
        """Return a validated copy with other values. `None` restores a key's default.

        Dotted keys reach inside, and `*` stands for every item:
        `case.replace({"baths.*.temperature": "37 °C", "regions.0.radius": "1 nm"}, model="et")`.
        """
        data = self.to_dict()
        for key, value in {**(changes or {}), **keys}.items():
            _assign(data, key.split("."), value, key)
        return self.from_dict(data)

    @model_validator(mode="after")
    def _check_whole(self) -> Self:
        self._check_counts()
        self._check_species()
        for side, mouth in (("left", self.regions[0]), ("right", self.regions[-1])):
            self._check_bath(side, mouth)
        left, right = self.baths.left, self.baths.right
        if not any([*left.concentrations.values(), *right.concentrations.values()]):
            raise KeyedError(("baths",), "both baths are empty; give one of them a concentration")
        if self.model == "pnp" and abs(left.temperature - right.temperature) > 1e-9:
            raise KeyedError(
                ("baths", "right", "temperature"),
                f"model pnp is isothermal, but the baths are at {left.temperature:g} and "
                f"{right.temperature:g} K; make them equal, or use model et or thd",
            )
        return self

    def _check_counts(self) -> None:
        for key, limit in (("species", limits.SPECIES), ("regions", limits.REGIONS)):
            if not 1 <= (count := len(getattr(self, key))) <= limit:
                raise KeyedError((key,), f"there are {count}, and the limit is 1 to {limit} {key}")
        if self.tolerance and (self.mesh.elements or self.mesh.tolerance):
            raise KeyedError(("tolerance",), "`mesh` already sets the accuracy; remove one of them")
        if self.mesh.spacing != "uniform" and 0 < (self.mesh.elements or 0) < len(self.regions):
            raise KeyedError(
                ("mesh", "elements"),
                f"a graded mesh needs an element in every region; give {len(self.regions)} or more",
            )

    def _check_species(self) -> None:
        for name, species in self.species.items():
            if name == "fluid":
                raise KeyedError(("species", name), "this name stands for the water; use another")
            if self.model == "thd" and species.mass is None:
                raise KeyedError(("species", name, "mass"), "model thd needs it; add e.g. 22.99 u")
        mentions: dict[tuple[str | int, ...], Mapping[str, float]] = {
            ("baths", "left", "concentrations"): self.baths.left.concentrations,
            ("baths", "right", "concentrations"): self.baths.right.concentrations,
            **{("regions", i, "diffusivity"): r.diffusivity for i, r in enumerate(self.regions)},
        }
        for key, names in mentions.items():
            for name in names:
                if name not in self.species:
                    advice = suggestion(name, list(self.species))
                    raise KeyedError((*key, name), f"this is not listed under `species`; {advice}")

    def _check_bath(self, side: str, mouth: Region) -> None:
        key, bath = ("baths", side, "concentrations"), getattr(self.baths, side)
        charges = [self.species[name].valence * c for name, c in bath.concentrations.items()]
        total = sum(abs(charge) for charge in charges)
        if abs(sum(charges)) > NEUTRALITY_TOLERANCE * total:
            raise KeyedError(
                key,
                f"the bath is not electroneutral: valence times concentration adds up to "
                f"{sum(charges) / MOLAR:+.4g} M; change a concentration so that the sum is zero",
            )
        if total == 0 and mouth.fixed_charge.amount:
            raise KeyedError(
                key,
                "the bath has no ions to balance the fixed charge at its mouth; add a trace of "
                "salt (pure water holds 1e-7 M of ions), or end the channel in an uncharged region",
            )


def _assign(data: Any, path: list[str], value: Any, whole_key: str) -> None:
    head, *rest = path
    present: list[Any] = []
    if isinstance(data, dict | list):
        present = list(data) if isinstance(data, dict) else list(range(len(data)))
    keys = [key for key in present if head in ("*", str(key))]
    if not keys and (rest or not isinstance(data, dict)):
        advice = suggestion(head, [str(key) for key in present]) if present else "remove it"
        raise CaseError(f"case: {whole_key}: there is no {head!r} here; {advice}")
    for key in keys or [head]:
        if rest:
            _assign(data[key], rest, value, whole_key)
        elif value is None and keys and isinstance(data, dict):
            del data[key]
        else:
            data[key] = value
