"""Measured points, the fitted curves, and the residuals."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ionflow.formatting import prefix_for
from ionflow.plotting.style import GREY, PALETTE, panel_grid, plain, style

_MARKERS = "osD^vP"
_SHARED_UP_TO = 8  # the ratio of the curves' sizes
_COLUMNS = 3
_MOST_VALUES = 8


def draw_fit(
    points: pd.DataFrame, lines: pd.DataFrame, title: str = "", values: Sequence[str] = ()
) -> Figure:
    """Draw `Fit.residuals` over `lines`, which has `curve`, `voltage_V` and `current_A` too.

    Curves share a panel if they are few and of like size, or are single points.
    """
    sizes = points["current_A"].abs().groupby(points["curve"], sort=False).max()
    names = list(sizes.index)
    together = sizes.max() <= _SHARED_UP_TO * sizes.min() and len(names) <= len(_MARKERS)
    single_points = len(points) == len(names) > 1
    together = together or single_points
    panels = [names] if together else [[name] for name in names]
    columns = 2 if len(panels) == 4 else min(len(panels), _COLUMNS)
    rows = -(-len(panels) // columns)
    shown = [*values[:_MOST_VALUES], *["…"] * (len(values) > _MOST_VALUES)]
    with style():
        figure, axes = panel_grid(2 * rows * columns, columns)
        figure.set_size_inches(
            6.0 if together else 7.8, (4.3 if together else 3.2 * rows) + 0.15 * len(shown)
        )
        grid = axes[0].get_gridspec()
        assert grid
        grid.set_height_ratios([2.6, 1] * rows)
        for place in range(rows * columns):
            top = place + columns * (place // columns)
            main, below = axes[top], axes[top + columns]
            if single_points:
                _draw_single_points(main, below, points)
            elif place < len(panels):
                _draw_curves(main, below, points[points["curve"].isin(panels[place])], lines)
            else:
                main.remove()
                below.remove()
        figure.align_ylabels()
        figure.suptitle("\n".join(map(plain, [title, *shown])), fontsize=8.5, x=0.02, ha="left")
    return figure


def _draw_single_points(main: Axes, below: Axes, points: pd.DataFrame) -> None:
    """As for conductance against salt: side by side, on a logarithmic axis."""
    prefix, amperes = prefix_for(np.abs(points["current_A"]).min())
    look: dict[str, Any] = {"color": PALETTE[0], "marker": "o", "ls": "", "mfc": "white", "ms": 4}
    places = np.arange(len(points))
    main.semilogy(places, points["computed_A"].abs() / amperes, c=PALETTE[0], lw=1, label="fit")
    main.semilogy(places, points["current_A"].abs() / amperes, label="measured", **look)
    main.set_ylabel(f"|current| ({prefix}A)")
    main.tick_params(labelbottom=False)
    main.legend()
    below.sharex(main)
    below.axhline(0, color=GREY, lw=0.6)
    below.plot(places, 100 * points["residual_A"] / points["current_A"].abs(), **look)
    below.set_xticks(places, map(plain, points["curve"]), rotation=25, ha="right")
    below.set_ylabel("residual (%)")


def _draw_curves(main: Axes, below: Axes, points: pd.DataFrame, lines: pd.DataFrame) -> None:
    """Residuals whose noise differs from point to point are shown in units of it."""
    prefix, amperes = prefix_for(np.abs(points["current_A"]).max())
    small_prefix, small = prefix_for(np.abs(points["residual_A"]).max())
    noise = points["noise_A"]
    relative = bool(noise.max() > 1.5 * noise.min() > 0)
    curves = points.groupby("curve", sort=False)
    for (name, curve), colour, marker in zip(curves, PALETTE, _MARKERS, strict=False):
        line, millivolts = lines[lines["curve"] == name], 1e3 * curve["voltage_V"]
        look: dict[str, Any] = {"color": colour, "marker": marker, "ls": "", "mfc": "white"}
        look["markersize"] = 4 if len(curve) < 50 else 2.5
        main.plot(millivolts, curve["current_A"] / amperes, label=plain(str(name)), **look)
        main.plot(1e3 * line["voltage_V"], line["current_A"] / amperes, color=colour, lw=1)
        unit = curve["noise_A"] if relative else small
        below.plot(millivolts, curve["residual_A"] / unit, **look)
    if noise.max() > 0:
        band = 2 if relative else 2 * noise.mean() / small
        below.axhspan(-band, band, color=GREY, alpha=0.1, lw=0)
    for panel in (main, below):
        panel.axhline(0, color=GREY, lw=0.6, zorder=1)
    below.sharex(main)
    main.tick_params(labelbottom=False)
    main.set_ylabel(f"current ({prefix}A)")
    main.legend(loc="upper left", handletextpad=0.2)
    below.set_xlabel("voltage (mV)")
    below.set_ylabel("residual / noise" if relative else f"residual ({small_prefix}A)")
