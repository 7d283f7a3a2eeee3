"""Salt, potential and streamlines in the plane through a round pore's axis."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from ionflow.constants import Array
from ionflow.formatting import prefix_for
from ionflow.plotting.style import GREY, letter_panels, panel_grid, plain, style

Patch = Mapping[str, Array]

_MEMBRANE = "#c9c9c9"
_STREAMLINES = 6  # on each side of the axis
_DECADES_OF_SALT, _DECADES_OF_SPEED = 5, 3


class _View:
    """Patches of water in one window, in units that suit it."""

    def __init__(self, patches: Sequence[Patch]) -> None:
        self.patches = patches
        self._x_limits = np.array([patches[0]["x_m"].min(), patches[-1]["x_m"].max()])
        self._height = max(patch["r_m"].max() for patch in patches)
        self._x_prefix, self._x_unit = prefix_for(np.abs(self._x_limits).max())
        self._r_prefix, self._r_unit = prefix_for(self._height)

    def mirrored(self, patch: Patch, values: Array) -> tuple[Array, Array, Array]:
        x, r = patch["x_m"] / self._x_unit, patch["r_m"] / self._r_unit
        both = [np.hstack([sign * a[:, :0:-1], a]) for sign, a in ((1, x), (-1, r), (1, values))]
        return both[0], both[1], both[2]

    def paint(self, panel: Axes, values: list[Array], norm: Normalize, colours: str) -> Any:
        for patch, value in zip(self.patches, values, strict=True):
            x, r, shown = self.mirrored(patch, np.clip(value, norm.vmin, norm.vmax))
            image = panel.pcolormesh(
                x, r, shown, norm=norm, cmap=colours, shading="gouraud", rasterized=True
            )
        height = self._height / self._r_unit
        panel.set(facecolor=_MEMBRANE, xlim=self._x_limits / self._x_unit, ylim=(-height, height))
        panel.set(xlabel=f"$x$ ({self._x_prefix}m)", ylabel=f"$r$ ({self._r_prefix}m)")
        panel.grid(False)
        return image

    def outline(self, panel: Axes) -> None:
        x, r = (np.concatenate([p[name][:, -1] for p in self.patches]) for name in ("x_m", "r_m"))
        open_top = r >= self._height * (1 - 1e-9)
        r = np.where(open_top, 1.1 * r, r)
        for sign in (1, -1):
            panel.plot(x / self._x_unit, sign * r / self._r_unit, color=GREY, lw=0.5)

    def streamlines(self, panel: Axes, velocity: str) -> None:
        """Contours of the enclosed flow, evenly spaced in radius where the flow is uniform."""
        enclosed = np.concatenate([patch["enclosed"].ravel() for patch in self.patches])
        narrowest = min(self.patches, key=lambda patch: patch["r_m"][:, -1].min())
        through = narrowest["enclosed"][narrowest["r_m"][:, -1].argmin(), -1]
        shares = (np.arange(1, _STREAMLINES + 1) / (_STREAMLINES + 0.5)) ** 2
        levels = through * shares
        for extreme in (enclosed.min(), enclosed.max()):  # eddies
            start = through if through * extreme > 0 else 0
            if abs(extreme - start) > 0.1 * np.abs(enclosed).max():
                levels = np.r_[levels, start + (extreme - start) * shares[::2]]
        if abs(through) < 0.02 * np.abs(enclosed).max():
            levels = levels[_STREAMLINES:]
        for patch in self.patches if levels.any() else []:
            x, r, values = self.mirrored(patch, patch["enclosed"])
            lines = panel.contour(
                x, r, values, np.unique(levels), colors="black", linewidths=0.45, linestyles="-"
            )
            self._arrows(panel, lines, patch, velocity)

    def _arrows(self, panel: Axes, lines: Any, patch: Patch, velocity: str) -> None:
        """One arrowhead in the middle of each line that is long enough on the page."""
        size = np.array([np.ptp(panel.get_xlim()), np.ptp(panel.get_ylim())])
        places = np.column_stack(
            [patch["x_m"].ravel() / self._x_unit, patch["r_m"].ravel() / self._r_unit]
        )
        flow = np.column_stack([patch[velocity.format(axis)].ravel() for axis in "xr"])
        for line in (line for level in lines.allsegs for line in level if len(line) > 1):
            gone = np.cumsum(np.hypot(*(np.diff(line, axis=0) / size).T))
            if gone[-1] < 0.2:
                continue
            tail, head = line[np.searchsorted(gone, gone[-1] / 2) :][:2]
            side = np.array([1, np.sign(tail[1])])
            nearest = np.hypot(*((places - tail * side) / size).T).argmin()
            heading = flow[nearest] * side / (self._x_unit, self._r_unit) / size
            step = (head - tail) / size
            step *= np.sign(heading @ step) * 0.01 / max(np.hypot(*step), 1e-300)
            look = {
                "arrowstyle": "-|>",
                "lw": 0,
                "color": "black",
                "mutation_scale": 6,
                "shrinkA": 0,
                "shrinkB": 0,
            }
            panel.annotate("", tail + step * size, tail - step * size, arrowprops=look)


def _scale(values: list[Array], decades: int = 0) -> Normalize:
    """Logarithmic over at most `decades`, where the values span more than one."""
    low, high = min(np.nanmin(v) for v in values), max(np.nanmax(v) for v in values)
    if decades and high > 10 * low:
        return LogNorm(max(low, high / 10**decades), high)
    slack = max(1e-4 * max(abs(low), abs(high)), 1e-9) - (high - low)  # keeps round-off unseen
    return Normalize(low - max(slack, 0) / 2, high + max(slack, 0) / 2)


def draw_section(views: Sequence[Sequence[Patch]], title: str = "") -> Figure:
    """Draw a column of panels for each view: the whole pore, and perhaps a close-up."""
    flowing = "velocity_x_m_per_s" in views[0][0]
    velocity = "velocity_{}_m_per_s" if flowing else "current_density_{}_A_per_m2"
    moving = ("Flow of water", "speed (m/s)") if flowing else ("Current", "density (A/m²)")
    heated = any(np.ptp(patch["temperature_K"]) > 0 for patch in views[0])
    coolest = min(np.nanmin(patch["temperature_K"]) for view in views for patch in view)
    quantities = [
        ("Salt", "½ Σ |z| c (M)", "viridis", _DECADES_OF_SALT, lambda p: p["salt_M"]),
        ("Potential", "φ (mV)", "cividis", 0, lambda p: 1e3 * p["potential_V"]),
        (
            *moving,
            "YlGnBu",
            _DECADES_OF_SPEED,
            lambda p: np.hypot(*(p[velocity.format(a)] for a in "xr")),
        ),
        (
            "Temperature",
            f"above {coolest:.5g} K (K)",
            "inferno",
            0,
            lambda p: p["temperature_K"] - coolest,
        ),
    ][: 3 + heated]
    with style():
        figure, axes = panel_grid(
            len(quantities) * len(views), len(views) if len(views) > 1 else 2, height=2.3
        )
        panels, titles = iter(axes), []
        for name, label, colours, decades, read in quantities:
            for index, view in enumerate(map(_View, views)):
                panel, values = next(panels), [read(patch) for patch in view.patches]
                image = view.paint(panel, values, _scale(values, decades), colours)
                figure.colorbar(image, ax=panel, label=label, pad=0.02).outline.set_visible(False)
                view.outline(panel)
                if name == moving[0]:
                    view.streamlines(panel, velocity)
                titles.append(f"{name}, close up" if index else name)
        letter_panels(axes, titles)
        figure.suptitle(plain(title), fontsize=9)
    return figure
