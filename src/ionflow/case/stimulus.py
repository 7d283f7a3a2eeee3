"""The `stimulus` of a case: how the voltage and the baths' temperatures change from t = 0."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, PlainSerializer, PlainValidator, model_validator

from ionflow.case import units
from ionflow.case.quantities import Frequency, Temperature, Time, Voltage, quantity
from ionflow.case.validation import KeyedError, Strict

MOST_CYCLES = 1000
MOST_POINTS = 5000

_DURATION = units.Kind("duration", "s", "10 ms", 1e-15, 1e6)
_SWING = units.Kind("temperature amplitude", "K", "5 K", -1e3, 1e3)
_SHAPES = ("step", "sine", "triangle", "points")


def _read_swing(text: Any) -> float:
    """An amplitude is a difference, so 5 °C is 5 K."""
    value, unit = units.split(text, _SWING.example)
    zero = units.convert(0.0, unit, "K")
    return _SWING.checked(value, text) if zero else _SWING.parse(text)


def _pair(point: Any) -> Any:
    if not isinstance(point, list | tuple) or len(point) != 2:
        raise ValueError("a point is a time and a value in brackets, such as [2 ms, 1 V]")
    return point


Duration = Annotated[float, quantity(_DURATION)]
Swing = Annotated[
    float, PlainValidator(_read_swing, json_schema_input_type=str), PlainSerializer(_SWING.format)
]


class Waveform(Strict):
    """One of `step`, `sine`, `triangle` and `points`."""

    KIND: ClassVar[units.Kind]
    EXAMPLE: ClassVar[str]

    step: float | None = None
    sine: float | None = None
    triangle: float | None = None
    frequency: Frequency | None = None
    points: tuple[tuple[float, float], ...] | None = None

    @property
    def shape(self) -> str:
        return next(shape for shape in _SHAPES if getattr(self, shape) is not None)

    @property
    def amplitude(self) -> float | None:
        return self.triangle if self.sine is None else self.sine

    @model_validator(mode="before")
    @classmethod
    def _refuse_a_bare_value(cls, data: Any) -> Any:
        if isinstance(data, str | int | float | list):
            raise ValueError(f"name the waveform; write for example {cls.EXAMPLE}")
        return data

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        given = [shape for shape in _SHAPES if getattr(self, shape) is not None]
        if not given:
            raise ValueError(
                f"give one of step, sine, triangle and points; write for example {self.EXAMPLE}"
            )
        if len(given) > 1:
            raise KeyedError(
                (given[1],), f"a waveform has one shape; remove `{given[0]}` or `{given[1]}`"
            )
        if self.amplitude is not None and self.frequency is None:
            raise KeyedError(("frequency",), f"a {given[0]} needs it; add for example 40 Hz")
        if self.amplitude is None and self.frequency is not None:
            raise KeyedError(("frequency",), "only a sine or a triangle has one; remove it")
        if self.points is not None:
            _check_points([time for time, _ in self.points])
        return self


def _check_points(times: list[float]) -> None:
    if not 1 <= len(times) <= MOST_POINTS:
        raise KeyedError(
            ("points",), f"there are {len(times)}, and the limit is 1 to {MOST_POINTS} points"
        )
    for index, time in enumerate(times[1:], 1):
        if time < times[index - 1]:
            raise KeyedError(
                ("points", index),
                f"{time:g} s comes after {times[index - 1]:g} s; list the points in order of time",
            )
        if index > 1 and time == times[index - 2]:
            raise KeyedError(
                ("points", index),
                f"{time:g} s is given three times; give it twice, for the two sides of a jump",
            )


class VoltageWaveform(Waveform):
    KIND = units.VOLTAGE
    EXAMPLE = "{step: -1 V} or {sine: 1 V, frequency: 40 Hz}"

    step: Voltage | None = None
    sine: Voltage | None = None
    triangle: Voltage | None = None
    points: tuple[Annotated[tuple[Time, Voltage], BeforeValidator(_pair)], ...] | None = None


class TemperatureWaveform(Waveform):
    KIND = units.TEMPERATURE
    EXAMPLE = "{step: 320 K} or {sine: 5 K, frequency: 1 kHz}"

    step: Temperature | None = None
    sine: Swing | None = None
    triangle: Swing | None = None
    points: tuple[Annotated[tuple[Time, Temperature], BeforeValidator(_pair)], ...] | None = None


class Stimulus(Strict):
    """What happens to a channel that was in its steady state until t = 0."""

    duration: Duration
    voltage: VoltageWaveform | None = None
    left_temperature: TemperatureWaveform | None = None
    right_temperature: TemperatureWaveform | None = None

    @property
    def waveforms(self) -> dict[str, Waveform]:
        """Those that are given, by key."""
        return {key: value for key, value in self if isinstance(value, Waveform)}

    @model_validator(mode="after")
    def _check_waveforms(self) -> Self:
        if not self.waveforms:
            raise ValueError(
                "nothing changes; add `voltage`, `left_temperature` or `right_temperature`, "
                "for example voltage: {step: -1 V}"
            )
        for key, waveform in self.waveforms.items():
            cycles = self.duration * (waveform.frequency or 0)
            if cycles > MOST_CYCLES * (1 + 1e-9):
                raise KeyedError(
                    (key, "frequency"),
                    f"this makes {cycles:.6g} cycles in {self.duration:g} s, and the limit is "
                    f"{MOST_CYCLES}; shorten `duration`, or use `impedance` for a small sine",
                )
        return self

    def check_against(
        self, model: str, voltage: float, left_temperature: float, right_temperature: float
    ) -> None:
        """Raise a `KeyedError` if the stimulus does not fit the case that it starts from."""
        starts = {
            "voltage": voltage,
            "left_temperature": left_temperature,
            "right_temperature": right_temperature,
        }
        for key, waveform in self.waveforms.items():
            if key != "voltage" and model == "pnp":
                raise KeyedError(
                    ("stimulus", key),
                    "model pnp is isothermal; use model et or thd to change a temperature",
                )
            kind, swing = waveform.KIND, abs(waveform.amplitude or 0)
            low, high = starts[key] - swing, starts[key] + swing
            if low < kind.lowest or high > kind.highest:
                raise KeyedError(
                    ("stimulus", key, waveform.shape),
                    f"this swings from {low:g} to {high:g} {kind.unit}, outside {kind.lowest:g} to "
                    f"{kind.highest:g} {kind.unit}; give the amplitude about the case's own value",
                )
