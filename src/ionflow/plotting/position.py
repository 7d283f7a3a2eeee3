"""The axis along a channel, stretched about a tip where everything happens."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator
from numpy.typing import NDArray

from ionflow.formatting import prefix_for

# A taper is stretched if half of its resistance lies within this share of its length.
_SQUEEZED = 0.1
_MOST_TICKS = 5


@dataclass(frozen=True)
class Position:
    values: NDArray[np.float64]  # in the axis's unit, and from the tip if there is one
    text: str
    linear_within: float | None = None  # farther from the tip, the axis is logarithmic

    @classmethod
    def to_scale(cls, profiles: pd.DataFrame) -> Self:
        prefix, metres = prefix_for(profiles["x_m"].iloc[-1])
        return cls(profiles["x_m"].to_numpy() / metres, f"$x$ ({prefix}m)")

    @classmethod
    def of(cls, profiles: pd.DataFrame) -> Self:
        x, area = profiles["x_m"].to_numpy(), profiles["radius_m"].to_numpy() ** 2
        narrowest = x[area <= area.min() * (1 + 1e-9)]
        mouths = [end for end in x[[0, -1]] if end in narrowest]
        tip = mouths[0] if mouths else narrowest[0]
        distance = np.abs((x[1:] + x[:-1]) / 2 - tip)
        order = distance.argsort()
        resistance = (np.diff(x) / np.sqrt(area[1:] * area[:-1]))[order].cumsum()
        reach = distance[order][np.searchsorted(resistance, resistance[-1] / 2)]
        if reach > _SQUEEZED * distance.max():
            return cls.to_scale(profiles)
        linear = 10 ** np.floor(np.log10(reach / 3))
        prefix, metres = prefix_for(1.001 * max(linear, x[-1] / 1e5))
        text = f"$x$ ({prefix}m), stretched"
        if tip != x[0]:
            text = f"$x$ − {tip / metres:.5g} ({prefix}m),\nstretched"
        return cls((x - tip) / metres, text, linear / metres)

    def label(self, panel: Axes) -> None:
        panel.set_xlabel(self.text)
        if self.linear_within is None:
            return
        panel.set_xscale("asinh", linear_width=self.linear_within / 2)
        low, high = self.values[[0, -1]]
        decades = self.linear_within * 10.0 ** np.arange(15)
        for stride in range(1, len(decades)):
            some = decades[stride - 1 :: stride]
            ticks = [tick for tick in (*-some[::-1], 0, *some) if low <= tick <= high]
            if len(ticks) <= _MOST_TICKS:
                break
        panel.xaxis.set_major_locator(FixedLocator(ticks))
        panel.xaxis.set_minor_locator(NullLocator())
        panel.xaxis.set_major_formatter(FuncFormatter(_tick_text))
        scale = panel.xaxis.get_transform()
        ends = scale.transform(np.array([low, high]))
        panel.set_xlim(*scale.inverted().transform(ends + 0.04 * np.ptp(ends) * np.array([-1, 1])))


def _tick_text(value: float, _: object) -> str:
    if abs(value) < 1e4:
        return f"{value:g}".replace("-", "−")
    return f"${'-' * int(value < 0)}10^{{{np.log10(abs(value)):.0f}}}$"
