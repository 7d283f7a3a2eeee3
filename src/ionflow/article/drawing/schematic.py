"""Figure 1: the two baths, the antechambers and the channel. Not to scale."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle

from ionflow.plotting.style import BLUE, GREY, ORANGE, SKY, VERMILION, panel_grid, style

_CONTACT, _OPENING, _MOUTH = 5.0, 2.7, 1.6  # distances from the centre
_HEIGHT, _FUNNEL, _PORE = 1.7, 0.95, 0.42
_CENTRED: dict[str, Any] = {"ha": "center", "va": "center"}


def draw_schematic() -> Figure:
    with style():
        figure, (axes,) = panel_grid(1, height=3.3)
        axes.set(xlim=(-5.5, 5.6), ylim=(-2.65, 2.3), aspect="equal")
        axes.set_axis_off()
        axes.add_patch(
            Rectangle((-_CONTACT, -_HEIGHT), 2 * _CONTACT, 2 * _HEIGHT, color=SKY, alpha=0.25, lw=0)
        )
        wall = [(_OPENING, _HEIGHT), (_OPENING, _FUNNEL), (_MOUTH, _PORE)]
        outline = np.array([*wall, *((-x, y) for x, y in reversed(wall))])
        for side in (1, -1):
            axes.add_patch(
                Polygon(outline * [1, side], facecolor="#f3e3c3", edgecolor=GREY, lw=0.8)
            )
            for x in np.linspace(-1.4, 1.4, 8):
                axes.plot(x, side * (_PORE + 0.15), "o", color=ORANGE, markersize=7)
                axes.plot(x, side * (_PORE + 0.15), "_", color="black", markersize=4)
            axes.plot(
                [side * _CONTACT] * 2,
                [-_HEIGHT, _HEIGHT],
                color=VERMILION,
                lw=4,
                solid_capstyle="butt",
            )
        axes.text(0, 1.2, "membrane", **_CENTRED)
        axes.text(0, -1.05, "fixed charge $P(x)$", **_CENTRED)
        axes.annotate(
            "",
            (1.1, -0.17),
            (-1.1, -0.17),
            arrowprops={"arrowstyle": "->", "color": BLUE, "lw": 1.3},
        )
        axes.text(0, 0.13, "positive current", color=BLUE, **_CENTRED)

        bath, antechamber = (_CONTACT + _OPENING) / 2, (_OPENING + _MOUTH) / 2
        for side, place, mark in ((-1, "intracellular", "L"), (1, "extracellular", "R")):
            axes.text(side * bath, 2.0, f"{place} bath", **_CENTRED)
            axes.text(side * antechamber, 2.0, "ante-\nchamber", **_CENTRED)
            known = rf"$\varphi_{mark}$,  $c_{{i,{mark}}}$,  $T_{mark}$"
            axes.text(side * bath, 0, f"{known}\n\nelectroneutral,\nin equilibrium", **_CENTRED)
        axes.text(0, 2.0, "channel: the computed domain", fontweight="bold", **_CENTRED)

        axes.annotate("", (5.45, -2.1), (-5.3, -2.1), arrowprops={"arrowstyle": "->", "lw": 0.8})
        axes.text(5.55, -2.1, "$x$", **_CENTRED)
        ticks = (-_CONTACT, -_OPENING, -_MOUTH, _MOUTH, _OPENING, _CONTACT)
        for x, name in zip(ticks, ("L", "0^-", "0", "d", "d^+", "R"), strict=True):
            axes.plot([x, x], [-2.1, _HEIGHT], color=GREY, lw=0.6, linestyle=":", zorder=1.5)
            axes.plot(x, -2.1, "|", color="black", markersize=6)
            axes.text(x, -2.42, f"${name}$", **_CENTRED)
    return figure
