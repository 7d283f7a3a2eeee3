"""The one result type."""

from __future__ import annotations

from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING

import pandas as pd

from ionflow.case.schema import Case
from ionflow.formatting import with_prefix

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Solution:
    """A converged steady state, in SI units. Positive means from left to right."""

    case: Case
    current: float
    species_currents: dict[str, float]
    species_flows: dict[str, float]  # particles per second, for neutral species too
    conductance: float  # the slope dI/dV at the case's voltage
    error_estimate: float | None  # of the current, relative; None on a mesh that the case fixed
    method: str
    iterations: int
    profiles: pd.DataFrame = field(repr=False)

    @property
    def elements(self) -> int:
        return len(self.profiles) - 1

    @property
    def peak_temperatures(self) -> dict[str, float]:
        """The highest temperature of each species, and under "fluid" that of the water."""
        names = [*self.case.species, "fluid"]
        return {name: float(self.profiles[f"temperature_{name}_K"].max()) for name in names}

    def plot(self) -> Figure:
        """Draw the profiles, and return the Matplotlib figure."""
        from ionflow.plotting.channel import draw_profiles

        return draw_profiles(self.profiles, title=self._title())

    def _title(self) -> str:
        return f"{self.case.name} ({self.case.model}) at {1e3 * self.case.voltage:.6g} mV"

    def _rows(self) -> list[tuple[str, str]]:
        rows = [("current", f"{1e12 * self.current:.5g} pA")]
        for name, species in self.case.species.items():
            carried = f"{1e12 * self.species_currents[name]:.5g} pA"
            passing = f"{self.species_flows[name]:.5g} molecules/s"
            rows.append((f"  {name}", carried if species.valence else passing))
        rows.append(("conductance dI/dV", with_prefix(self.conductance, "S")))
        if self.case.model != "pnp":
            peaks = self.peak_temperatures
            rows.append(("hottest water", f"{peaks.pop('fluid'):.3f} K"))
            if self.case.model == "thd":
                rows += [(f"hottest {name}", f"{peak:.3f} K") for name, peak in peaks.items()]
        error = "not estimated on a fixed mesh"
        if self.error_estimate is not None:
            error = f"{100 * self.error_estimate:.2g} % of the current"
        return [
            *rows,
            ("length", f"{1e9 * self.profiles['x_m'].iloc[-1]:.6g} nm"),
            ("estimated error", error),
            ("solver", f"{self.method}, {self.iterations} iterations, {self.elements} elements"),
        ]

    def __str__(self) -> str:
        rows = self._rows()
        width = max(len(label) for label, _ in rows)
        return "\n".join([self._title(), *(f"  {label:{width}}  {text}" for label, text in rows)])

    def __repr__(self) -> str:
        return f"<Solution of {self._title()}: {1e12 * self.current:.5g} pA>"

    def _repr_html_(self) -> str:
        cell = 'style="text-align:left;white-space:pre"'
        rows = "".join(
            f"<tr><th {cell}>{escape(label)}</th><td {cell}>{escape(text)}</td></tr>"
            for label, text in self._rows()
        )
        # The classes keep Jupyter from reading dollar signs in a name as mathematics.
        return (
            '<table class="tex2jax_ignore mathjax_ignore">'
            f"<caption {cell}>{escape(self._title())}</caption>{rows}</table>"
        )
