"""The computed velocity beside the article's range."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ionflow.plotting.style import (
    BLUE,
    DASHES,
    GREY,
    VERMILION,
    letter_panels,
    ordered_colours,
    panel_grid,
    style,
)

_ASSUMED = 10.0  # mm/s, the top of the article's range
_NONE = 1e-3  # mm/s; what is less is the solvers' error
_RATIO = "positive over negative charge"
_LOOKS: dict[str, dict[str, Any]] = {
    "1d": {"color": VERMILION, "linestyle": DASHES[1], "marker": "s", "label": "1D"},
    "axisymmetric": {"color": BLUE, "marker": "o", "label": "2D"},
}


def _derived(table: pd.DataFrame) -> pd.DataFrame:
    return table.sort_values(["charge_ratio", "voltage_V"]).assign(
        speed=1e3 * table["velocity_m_per_s"],
        gain=100 * (table["current_A"] / table["still_current_A"] - 1),
    )


def _at(table: pd.DataFrame, geometry: str, voltage: float) -> pd.DataFrame:
    rows = table[(table["geometry"] == geometry) & (table["voltage_V"] == voltage)]
    return rows.set_index("charge_ratio")


def draw(table: pd.DataFrame) -> Figure:
    table, highest = _derived(table), table["voltage_V"].max()
    with style():
        figure, (by_charge, by_voltage, current) = panel_grid(3, height=3.3)
        for geometry, look in _LOOKS.items():
            by_charge.plot(_at(table, geometry, highest)["speed"], **look)
            current.plot(_at(table, geometry, highest)["gain"], **look)
        groups = table[table["geometry"] != "1d"].groupby("charge_ratio")
        for (ratio, rows), colour in zip(groups, ordered_colours(len(groups)), strict=True):
            by_voltage.plot(rows["voltage_V"], rows["speed"], color=colour, label=f"{ratio:g}")
        for axes in (by_charge, by_voltage):
            axes.axhspan(0, _ASSUMED, color=GREY, alpha=0.13, lw=0)
            axes.set_ylabel("mean velocity (mm/s)")
        by_charge.set_xlabel(_RATIO)
        by_voltage.set_xlabel("voltage (V)")
        current.set(xlabel=_RATIO, ylabel="change of the current (%)")
        current.axhline(0, color=GREY, lw=0.7, zorder=1)
        by_charge.legend()
        current.legend()
        figure.legend(
            handles=list(by_voltage.lines),
            title=f"(b) {_RATIO}",
            loc="outside lower center",
            ncols=8,
            handlelength=1.4,
        )
        titles = [f"Flow at {highest:+g} V", "Flow in 2D", f"Current at {highest:+g} V"]
        letter_panels([by_charge, by_voltage, current], titles)
    return figure


def _speed(speed: float) -> str:
    return f"under {_NONE:g} mm/s" if abs(speed) < _NONE else f"{speed:+.2g} mm/s"


def findings(table: pd.DataFrame) -> list[str]:
    table, highest, lowest = _derived(table), table["voltage_V"].max(), table["voltage_V"].min()
    line, resolved = (_at(table, geometry, highest) for geometry in _LOOKS)
    sentences = []
    if 1 in resolved.index:
        equal = table[table["charge_ratio"] == 1]["speed"].abs().max()
        sentences.append(
            f"The article assumes a velocity of 0 to {_ASSUMED:g} mm/s. With its equal and "
            "opposite halves, whose pushes on the water cancel, the largest in either geometry "
            f"at any voltage is {_speed(equal)}."
        )
    for ratio in dict.fromkeys(resolved.index[[0, -1]]):
        charge = f"{ratio:g} times the negative one's" if ratio else "no"
        sentences.append(
            f"When the other half has {charge} charge, {highest:+g} V "
            f"drives {_speed(resolved['speed'][ratio])} (1D: {_speed(line['speed'][ratio])}), and "
            f"{lowest:+g} V drives {_speed(_at(table, 'axisymmetric', lowest)['speed'][ratio])}."
        )
    unequal = [ratio for ratio in resolved.index if ratio != 1]
    if unequal:
        ratio = min(unequal, key=lambda ratio: abs(ratio - 1))
        sentences.append(
            f"Halves that differ by {100 * abs(ratio - 1):.2g} % drive "
            f"{_speed(resolved['speed'][ratio])} at {highest:+g} V, where one dimension, which "
            f"spreads the double layers' force over the whole section, gives "
            f"{_speed(line['speed'][ratio])}."
        )
    return [
        *sentences,
        f"At {highest:+g} V the flow changes the resolved current by {resolved['gain'].min():+.1f} "
        f"to {resolved['gain'].max():+.1f} %, over all the charges tried.",
    ]
