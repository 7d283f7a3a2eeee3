"""What a claim is, and how the article's wording becomes a threshold."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ionflow.article.claims.evidence import Evidence

REPRODUCED, NOT_REPRODUCED, NOT_TESTABLE = "reproduced", "not reproduced", "not testable"
HOLDS, FAILS, UNSOLVED = "holds", "does not hold", "solve failed"  # for a set of the ensemble

# One reading of each word, used for every claim.
INVISIBLE = 5.0  # %: "linear", "symmetric", "indistinguishable", "no appreciable", "almost zero"
VISIBLE = 1.0  # %: the floor of "higher", "lower", "negative"; about a line's width in a figure
SLIGHT = 20.0  # %: the line between "slightly" and "considerably"
ABOUT = 1.5  # factor: "about", "approximately", and a number that depends on unstated parameters
MUCH = 3.0  # factor: "much", "remarkably"
STRONG = 10.0  # factor: "strong", "highly"
ROUND_OFF = 1e-12  # "exact"
ORDER_SLACK = 0.05  # an observed order is that of a finite mesh


@dataclass(frozen=True)
class Bounds:
    """An open interval."""

    low: float = -math.inf
    high: float = math.inf

    @classmethod
    def about(cls, value: float) -> "Bounds":
        return cls(value / ABOUT, value * ABOUT)

    def __contains__(self, value: float) -> bool:
        return value > self.low and (value < self.high or self.high == math.inf)

    def text(self, unit: str) -> str:
        if self.low == -math.inf:
            return f"below {self.high:.3g} {unit}".strip().replace(" -", " −")
        if self.high == math.inf:
            return f"above {self.low:.3g} {unit}".strip()
        return f"between {self.low:.3g} and {self.high:.3g} {unit}".strip()


RISES, FALLS = Bounds(low=VISIBLE), Bounds(high=-VISIBLE)


class Premise(NamedTuple):
    """What must be true for a claim's number to mean anything."""

    text: str
    holds: Callable[[Evidence], bool]

    @classmethod
    def visible(cls, what: str, percent: Callable[[Evidence], float]) -> "Premise":
        """A ratio of two changes says nothing if neither can be seen."""
        return cls(f"{what} is over {VISIBLE:g} %", lambda e: abs(percent(e)) > VISIBLE)


class Otherwise(NamedTuple):
    """A departure that needs no solves of its own: the claim's number, read from other rows."""

    title: str
    measure: Callable[[Evidence], float]


@dataclass(frozen=True)
class Claim:
    """A statement holds if `measure`, described by `quantity`, lies within `bounds`."""

    id: str
    figure: str
    statement: str
    quantity: str
    measure: Callable[[Evidence], float] | None = None  # None if the claim cannot be tested
    bounds: Bounds = Bounds()
    unit: str = ""
    guided: bool = False  # our parameters or conventions were chosen so that it holds
    premise: Premise | None = None
    otherwise: Otherwise | None = None

    @property
    def channel(self) -> str | None:
        return {"G": "gramicidin", "D": "bipolar_diode"}.get(self.id[0])

    @property
    def criterion(self) -> str:
        if self.measure is None:
            return self.quantity
        provided = f", provided that {self.premise.text}" if self.premise else ""
        return f"{self.quantity}: {self.bounds.text(self.unit)}{provided}"

    def judge(self, evidence: Evidence) -> tuple[float, str]:
        """Return the measured value and the verdict."""
        if self.measure is None:
            return math.nan, NOT_TESTABLE
        value = float(self.measure(evidence))
        holds = value in self.bounds and (self.premise is None or self.premise.holds(evidence))
        return value, REPRODUCED if holds else NOT_REPRODUCED
