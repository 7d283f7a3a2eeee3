"""The curves side by side, and how far one dimension is off."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ionflow.formatting import with_prefix
from ionflow.plotting.style import (
    BLUE,
    DASHES,
    GREEN,
    GREY,
    VERMILION,
    letter_panels,
    panel_grid,
    style,
)

_BARE, _WITH_BATHS, _RESOLVED = "1D, as in the article", "1D with access resistance", "2D"
_NAMES = {("1d", 0): _BARE, ("1d", 1): _WITH_BATHS, ("axisymmetric", 1): _RESOLVED}
_LOOKS: dict[str, dict[str, Any]] = {
    _BARE: {"color": VERMILION, "linestyle": DASHES[1]},
    _WITH_BATHS: {"color": GREEN, "linestyle": DASHES[2], "zorder": 3},
    _RESOLVED: {"color": BLUE, "marker": "o", "markersize": 2.5},
}


def _currents(table: pd.DataFrame) -> pd.DataFrame:
    """By voltage, with a column for each model."""
    names = [_NAMES[key] for key in zip(table["geometry"], table["with_baths"], strict=True)]
    return table.assign(name=names).pivot_table("current_A", "voltage_V", "name")


def draw(table: pd.DataFrame) -> Figure:
    currents = _currents(table)
    with style():
        figure, (whole, reverse, ratio) = panel_grid(3)
        for name, look in _LOOKS.items():
            curve = currents[name].dropna()
            whole.plot(1e9 * curve, label=name, **look)
            reverse.plot(1e12 * curve[curve.index < 0], **look)
            if name != _RESOLVED:
                ratio.plot((curve / currents[_RESOLVED]).dropna(), **look)
        ratio.axhline(1, color=GREY, lw=0.7, zorder=1)
        reverse.set_ylim(top=0)
        reverse.locator_params(axis="x", steps=[1, 2, 5, 10])
        ratio.set_ylim(bottom=0)
        labels = "current (nA)", "current (pA)", "current in 1D over that in 2D"
        for axes, label in zip((whole, reverse, ratio), labels, strict=True):
            axes.set(xlabel="voltage (V)", ylabel=label)
        letter_panels([whole, reverse, ratio], ["I-V curve", "Reverse branch", "Ratio"])
        figure.legend(loc="outside lower center", ncols=3)
    return figure


def findings(table: pd.DataFrame) -> list[str]:
    currents = _currents(table).dropna()
    ends = currents.iloc[[-1, 0]]
    sentences = [
        f"At {voltage:+g} V the resolved current is {with_prefix(row[_RESOLVED], 'A')}. The "
        f"article's one dimension gives {row[_BARE] / row[_RESOLVED]:.2f} times that, and "
        f"{row[_WITH_BATHS] / row[_RESOLVED]:.2f} times with the baths' access resistance."
        for voltage, row in ends.iterrows()
    ]
    rectification = (ends.iloc[0] / ends.iloc[1]).abs()
    error = table.loc[table["geometry"] != "1d", "error_estimate"].max()
    return [
        *sentences,
        f"Between those voltages the diode rectifies {rectification[_RESOLVED]:.0f} to 1, where "
        f"one dimension says {rectification[_BARE]:.0f} to 1. The resolved currents' estimated "
        f"error is at most {100 * error:.1g} %.",
    ]
