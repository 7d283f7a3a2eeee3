"""A channel's trace in time, and its impedance spectrum."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, FormatStrFormatter, NullFormatter

from ionflow.constants import Array
from ionflow.formatting import prefix_for, with_prefix
from ionflow.plotting.arcs import arc_tops
from ionflow.plotting.style import (
    BLUE,
    GREY,
    VERMILION,
    letter_panels,
    look,
    panel_grid,
    plain,
    style,
    widen_if_flat,
)

_DECADES_SHOWN = 7
_FLAT = 1e-6  # K
_ARROWS = (0.1, 0.35, 0.6, 0.85)  # where along a path


def _time_axis(panel: Axes, times: Array, logarithmic: bool) -> Array:
    """Set up the horizontal axis, and return the times in its unit."""
    if logarithmic:
        panel.set(xscale="log", xlabel="time after the step", xlim=(times[times > 0][0], times[-1]))
        panel.xaxis.set_major_formatter(EngFormatter("s"))
        panel.locator_params(axis="x", numticks=5)
        return np.where(times > 0, times, np.nan)
    prefix, seconds = prefix_for(times[-1])
    panel.set(xlabel=f"time ({prefix}s)", xlim=(times[0] / seconds, times[-1] / seconds))
    return times / seconds


def _names(table: pd.DataFrame, prefix: str, suffix: str) -> list[str]:
    columns = [c for c in table.columns if c.startswith(prefix) and c.endswith(suffix)]
    return [column[len(prefix) : -len(suffix)] for column in columns]


def _legend_below(panel: Axes) -> None:
    if len(panel.lines) > 1:
        panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.24), ncols=3, borderaxespad=0)


def _voltage(panel: Axes, table: pd.DataFrame, logarithmic: bool) -> None:
    times = _time_axis(panel, table["time_s"].to_numpy(), logarithmic)
    panel.plot(times, 1e3 * table["voltage_V"], "k")
    panel.set_ylabel("voltage (mV)")


def _current(panel: Axes, table: pd.DataFrame, logarithmic: bool) -> None:
    times = _time_axis(panel, table["time_s"].to_numpy(), logarithmic)
    prefix, amperes = prefix_for(table["current_A"].abs().max())
    panel.plot(times, table["current_A"] / amperes, "k", label="total")
    for index, name in enumerate(_names(table, "current_", "_left_A")):
        carried = table[f"current_{name}_left_A"]
        # After a jump in temperature a mouth's currents can dwarf the total for an instant.
        if 0 < carried.abs().max() <= 5 * table["current_A"].abs().max():
            panel.plot(times, carried / amperes, lw=0.9, **look(index, f"{name} at x = 0"))
    panel.set_ylabel(f"current ({prefix}A)")
    _legend_below(panel)


def _magnitude(panel: Axes, table: pd.DataFrame, logarithmic: bool) -> None:
    times = _time_axis(panel, table["time_s"].to_numpy(), logarithmic)
    current = table["current_A"]
    panel.plot(times, current.where(current > 0), "k", label="positive")
    panel.plot(times, -current.where(current < 0), "k--", label="negative")
    panel.set(yscale="log", ylabel="|current| (A)")
    least, most = panel.dataLim.intervaly
    panel.set_ylim(max(least, most * 10.0**-_DECADES_SHOWN) / 2, 2 * most)
    panel.legend(
        handles=[line for line in panel.lines if np.isfinite(line.get_xydata()).all(axis=1).any()]
    )


def _temperature(panel: Axes, table: pd.DataFrame, logarithmic: bool) -> None:
    times = _time_axis(panel, table["time_s"].to_numpy(), logarithmic)
    panel.plot(times, table["peak_temperature_fluid_K"], "k", label="hottest water")
    for index, name in enumerate(_names(table, "peak_temperature_", "_K")[1:]):
        panel.plot(times, table[f"peak_temperature_{name}_K"], **look(index, f"hottest {name}"))
    for side, dashes in (("left", "--"), ("right", ":")):
        bath = table[f"{side}_temperature_K"]
        if bath.nunique() > 1:
            panel.plot(times, bath, dashes, color=GREY, lw=0.9, label=f"{side} bath")
    widen_if_flat(panel, 2e-3)
    panel.set_ylabel("$T$ (K)")
    _legend_below(panel)


def mark_direction(panel: Axes, x: Array, y: Array, colour: str = "black") -> None:
    """Put arrowheads on a path, pointing from its first point to its last."""
    for share in _ARROWS if len(x) > 1 else ():
        row = int(share * (len(x) - 1))
        arrow = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "lw": 0}
        panel.annotate(
            "",
            (x[row + 1], y[row + 1]),
            (x[row], y[row]),
            arrowprops=arrow | {"mutation_scale": 13},
        )


def _loop(panel: Axes, table: pd.DataFrame, cycle: tuple[float, float] | None) -> None:
    prefix, amperes = prefix_for(table["current_A"].abs().max())
    times = table["time_s"].to_numpy()
    x, y = 1e3 * table["voltage_V"].to_numpy(), table["current_A"].to_numpy() / amperes
    start, end = cycle or (times[1], times[-1])
    last = (times >= start * (1 - 1e-9)) & (times <= end * (1 + 1e-9))
    if cycle and start:
        panel.plot(x[times <= end], y[times <= end], color="#bbbbbb", lw=0.7, label="earlier")
    panel.plot(x[last], y[last], "k", label="last cycle")
    mark_direction(panel, x[last], y[last])
    panel.set(xlabel="voltage (mV)", ylabel=f"current ({prefix}A)")
    _legend_below(panel)


def draw_concentration_map(panel: Axes, concentrations: pd.DataFrame, logarithmic: bool) -> None:
    """Draw `Trace.concentration_map`, relative to its first row, which is the steady state."""
    ratios = (concentrations / concentrations.iloc[0]).iloc[1:]
    times = _time_axis(panel, ratios.index.to_numpy(), logarithmic)
    x = concentrations.columns.to_numpy(dtype=float)
    prefix, metres = prefix_for(x[-1])
    reach = float(np.clip(np.exp(np.abs(np.log(ratios.to_numpy())).max()), 1.002, 10))
    colours = panel.pcolormesh(
        times,
        x / metres,
        ratios.to_numpy().T,
        cmap="RdBu_r",
        norm=LogNorm(1 / reach, reach),
        shading="gouraud",
        rasterized=True,
    )
    panel.set(ylabel=f"$x$ ({prefix}m)", ylim=(0, x[-1] / metres))
    panel.grid(False)
    bar = panel.figure.colorbar(
        colours,
        ax=panel,
        label="ions, relative to the start",
        ticks=reach ** np.linspace(-1, 1, 5),
        format=FormatStrFormatter("%.4g" if reach < 1.2 else "%.2g"),
        extend="both" if reach == 10 else "neither",
    )
    bar.ax.yaxis.set_minor_formatter(NullFormatter())


def draw_trace(
    table: pd.DataFrame,
    concentrations: pd.DataFrame | None = None,
    *,
    logarithmic: bool = False,
    cycle: tuple[float, float] | None = None,
    title: str = "",
) -> Figure:
    """Draw `Trace.table` and `Trace.concentration_map`. `cycle` is the loop's start and end."""
    sizes, voltage = table["current_A"].abs().iloc[1:], table["voltage_V"].iloc[1:]
    in_time: dict[str, Callable[..., None]] = {"Current": _current}
    if voltage.nunique() > 1:
        in_time = {"Voltage": _voltage, **in_time}
    if logarithmic and sizes.max() > 10 * min(sizes.iloc[0], sizes.iloc[-1]) > 0:
        in_time["Size of the current"] = _magnitude
    temperatures = table.filter(like="temperature").iloc[int(logarithmic) :]  # what would be drawn
    if np.ptp(temperatures.to_numpy(), axis=0).max() > _FLAT:
        in_time["Temperature"] = _temperature
    panels = {
        name: partial(draw, table=table, logarithmic=logarithmic) for name, draw in in_time.items()
    }
    if cycle or voltage.nunique() > 20:
        panels["Loop"] = partial(_loop, table=table, cycle=cycle)
    if concentrations is not None:
        panels["Salt"] = partial(
            draw_concentration_map, concentrations=concentrations, logarithmic=logarithmic
        )
    with style():
        figure, axes = panel_grid(len(panels), columns=min(len(panels), 2), height=2.7)
        if len(axes) % 2 and len(axes) > 1:
            grid = axes[-1].get_gridspec()
            assert grid is not None
            axes[-1].set_subplotspec(grid[-1, :])
        for panel, draw in zip(axes, panels.values(), strict=True):
            draw(panel)
        letter_panels(axes, list(panels))
        figure.suptitle(plain(title), fontsize=9)
    return figure


def draw_impedance(spectrum: pd.DataFrame, title: str = "") -> Figure:
    """Draw a table from `impedance`: Bode's modulus and phase, and Nyquist's plane."""
    spectrum = spectrum.sort_values("frequency_Hz")
    hertz = spectrum["frequency_Hz"].to_numpy()
    values = (spectrum["real_ohm"] + 1j * spectrum["imaginary_ohm"]).to_numpy()
    prefix, ohms = prefix_for(np.abs(values).max(initial=0), large=True)
    marker = "o" if hertz.size < 12 else ""
    with style():
        figure, axes = panel_grid(3, height=2.7)
        modulus, phase, plane = axes
        on_log = np.where(hertz > 0, hertz, np.nan)
        modulus.plot(on_log, np.abs(values) / ohms, color=BLUE, marker=marker)
        phase.plot(on_log, np.angle(values, deg=True), color=VERMILION, marker=marker)
        for panel in (modulus, phase):
            panel.set(xscale="log" if hertz.any() else "linear", xlabel="frequency (Hz)")
        wide = hertz.size and np.abs(values).max() > 100 * np.abs(values).min()
        modulus.set(ylabel=f"$|Z|$ ({prefix}Ω)", yscale="log" if wide else "linear")
        phase.set_ylabel("phase (°)")
        plane.plot(values.real / ohms, -values.imag / ohms, "k", marker=marker)
        plane.axhline(0, color=GREY, lw=0.6)
        for row in arc_tops(values):
            top = values[row].real / ohms, -values[row].imag / ohms
            plane.plot(*top, "ko")
            label = with_prefix(float(f"{hertz[row]:.2g}"), "Hz", large=True)
            offset = (0, 5 if top[1] > 0 else -11)
            plane.annotate(label, top, offset, textcoords="offset points", ha="center", fontsize=7)
        plane.set(xlabel=f"Re $Z$ ({prefix}Ω)", ylabel=f"−Im $Z$ ({prefix}Ω)")
        plane.set_aspect("equal", adjustable="datalim")
        letter_panels(axes, ["Bode: modulus", "Bode: phase", "Nyquist"])
        figure.suptitle(plain(title), fontsize=9)
    return figure
