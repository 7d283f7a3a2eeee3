"""The peak rise against the membrane's conductivity, and the profiles behind it."""

import numpy as np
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

_CONDUCTIVITY = "membrane_conductivity_W_per_m_K"
_AIR, _GLASS = 0.026, 1.4  # W/m/K
_MATERIALS = {0.2: "polymer", _GLASS: "glass", 30.0: "alumina"}


def _split(table: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame, "pd.Series[float]"]:
    """The profile in 1D, which no membrane changes; those in 2D; and their peaks."""
    line, resolved = table[table["geometry"] == "1d"], table[table["geometry"] != "1d"]
    line = line[line[_CONDUCTIVITY] == line[_CONDUCTIVITY].iloc[0]]
    return line, resolved, resolved.groupby(_CONDUCTIVITY)["peak_rise_K"].first()


def _kelvin(rise: float) -> str:
    return f"{rise:.2g} K" if rise >= 0.1 else f"{1e3 * rise:.2g} mK"


def _rounded(factor: float, digits: int) -> str:
    return np.format_float_positional(factor, digits, fractional=False, trim="-")


def draw(table: pd.DataFrame) -> Figure:
    line, resolved, peaks = _split(table)
    with style():
        figure, (against, along) = panel_grid(2, height=3.3)
        against.loglog(peaks, "o-", color=BLUE, label="2D")
        flat = line["peak_rise_K"].iloc[0]
        against.axhline(flat, color=VERMILION, linestyle=DASHES[1], label="1D, as in the article")
        against.set_xlim(against.get_xlim()[0], 40 * peaks.index.max())
        against.axvspan(against.get_xlim()[0], _AIR, color=GREY, alpha=0.1, lw=0)
        for conductivity in peaks.index.intersection(list(_MATERIALS)):
            text = f"{_MATERIALS[conductivity]}\n{_kelvin(peaks[conductivity])}"
            place = conductivity, peaks[conductivity]
            against.annotate(text, place, (5, 1), textcoords="offset points", fontsize=7)
        against.set(xlabel="membrane's conductivity (W/m/K)", ylabel="peak rise of the water (K)")
        against.legend(loc="lower left")

        along.plot(
            1e9 * line["x_m"], line["rise_K"], color=VERMILION, linestyle=DASHES[1], zorder=3
        )
        for conductivity, colour in zip(peaks.index, ordered_colours(len(peaks)), strict=True):
            rows = resolved[resolved[_CONDUCTIVITY] == conductivity]
            label = np.format_float_positional(conductivity, trim="-")
            along.plot(1e9 * rows["x_m"], rows["rise_K"], color=colour, label=label)
        along.set(xlabel="$x$ (nm)", ylabel="rise of the water (K)", yscale="log")
        top = 2 * max(flat, peaks.max())
        along.set_ylim(resolved.groupby(_CONDUCTIVITY)["rise_K"].min().min() / 2, top)
        against.set_ylim(top=top)
        along.legend(title="W/m/K", loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1.4)
        letter_panels([against, along], ["Peak", "Along the pore"])
    return figure


def findings(table: pd.DataFrame) -> list[str]:
    line, _, peaks = _split(table)
    flat, voltage = line["peak_rise_K"].iloc[0], line["voltage_V"].iloc[0]
    nearest = peaks.index[np.abs(np.log(peaks.index / _GLASS)).argmin()]
    named = f" ({_MATERIALS[nearest]})" if nearest in _MATERIALS else ""
    sentences = [
        f"At {voltage:g} V the article's model warms the water by {_kelvin(flat)}. Behind a "
        f"membrane of {nearest:g} W/m/K{named} it warms by {_kelvin(peaks[nearest])}, about "
        f"{_rounded(flat / peaks[nearest], 2)} times less: the heat leaves through the wall."
    ]
    if peaks.min() < flat / 2 < peaks.max():
        rising = peaks.sort_values()
        half = np.exp(np.interp(np.log(flat / 2), np.log(rising), np.log(rising.index)))
        sentences.append(
            "To keep half of the article's rise, the membrane would have to conduct about "
            f"{_rounded(_AIR / half, 1)} times less than still air."
        )
    return [
        *sentences,
        f"With the least conductivity tried, {peaks.index[0]:g} W/m/K, the rise is "
        f"{_kelvin(peaks.iloc[0])}. A wall that insulates is what one dimension assumes.",
    ]
