"""Profiles and the current-voltage curve of any channel."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ionflow.formatting import prefix_for
from ionflow.plotting.style import (
    GREY,
    SKY,
    letter_panels,
    look,
    panel_grid,
    plain,
    style,
    widen_if_flat,
)

_DECADES_SHOWN = 14


def _names(table: pd.DataFrame, prefix: str, suffix: str) -> list[str]:
    inner = [c[len(prefix) : -len(suffix)] for c in table.columns if c.startswith(prefix)]
    return [name for name in inner if name]


def draw_profiles(profiles: pd.DataFrame, title: str = "") -> Figure:
    """Draw `Solution.profiles`: the shape, and every quantity along it."""
    species = _names(profiles, "concentration_", "_M")
    prefix, metres = prefix_for(profiles["x_m"].iloc[-1])
    x, radius = profiles["x_m"] / metres, profiles["radius_m"] * 1e9
    with style():
        figure, axes = panel_grid(6, height=2.35)
        shape, concentration, potential, field, velocity, temperature = axes
        shape.fill_between(x, -radius, radius, facecolor=SKY, alpha=0.5, edgecolor=GREY)
        potential.plot(x, 1e3 * profiles["potential_V"], color="black")
        field.plot(x, 1e-6 * profiles["field_V_per_m"], color="black")
        for index, name in enumerate(species):
            molar, line = profiles[f"concentration_{name}_M"], look(index, name)
            concentration.semilogy(x, molar.where(molar > 0), **line)
            velocity.plot(x, profiles[f"velocity_{name}_m_per_s"], **line)
            temperature.plot(x, profiles[f"temperature_{name}_K"], **line)
        temperature.plot(x, profiles["temperature_fluid_K"], color=GREY, lw=0.9, label="water")
        least, most = concentration.dataLim.intervaly
        concentration.set_ylim(max(least, most * 10.0**-_DECADES_SHOWN) / 3, 3 * most)
        for panel, least_span in (
            (potential, 1e-3),
            (field, 1e-6),
            (velocity, 1e-9),
            (temperature, 2e-3),
        ):
            widen_if_flat(panel, least_span)
        labels = ["radius (nm)", "$c$ (M)", r"$\varphi$ (mV)", "$E$ (MV/m)", "$v$ (m/s)", "$T$ (K)"]
        for panel, label in zip(axes, labels, strict=True):
            panel.set(xlabel=f"$x$ ({prefix}m)", ylabel=label)
        letter_panels(
            axes, ["Shape", "Concentration", "Potential", "Field", "Velocity", "Temperature"]
        )
        figure.legend(handles=list(temperature.lines), loc="outside lower center", ncols=7)
        figure.suptitle(plain(title), fontsize=9)
    return figure


def draw_iv(curve: pd.DataFrame, measured: pd.DataFrame | None = None, title: str = "") -> Figure:
    """Draw a table from `sweep`, and measured points (`voltage_V`, `current_A`) over it."""
    curve = curve.sort_values("voltage_V")
    prefix, amperes = prefix_for(np.abs(curve["current_A"]).max())
    millivolts = 1e3 * curve["voltage_V"]
    with style():
        figure, (panel,) = panel_grid(1, height=3.4)
        figure.set_figwidth(5.6)
        panel.axhline(0, color=GREY, lw=0.6)
        marker = "o" if len(curve) < 12 else ""
        panel.plot(millivolts, curve["current_A"] / amperes, "k", marker=marker, label="total")
        for index, name in enumerate(_names(curve, "current_", "_A")):
            panel.plot(millivolts, curve[f"current_{name}_A"] / amperes, lw=1, **look(index, name))
        if measured is not None:
            points = 1e3 * measured["voltage_V"], measured["current_A"] / amperes
            panel.plot(*points, "ko", markerfacecolor="white", markersize=4.5, label="measured")
        panel.set(xlabel="voltage (mV)", ylabel=f"current ({prefix}A)", title=plain(title))
        figure.legend(loc="outside right center")
    return figure
