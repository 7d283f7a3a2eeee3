"""The map, and what it says of the cautions."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from ionflow.formatting import with_prefix
from ionflow.plotting.style import letter_panels, panel_grid, style

WRONG, RIGHT = 0.15, 0.03  # 1D's error above which a caution is due, and below which none is
_WIDEST_RATIO = 4
_FRAME = {"facecolor": "none", "edgecolor": "black", "linewidth": 0.9}


def _with_errors(table: pd.DataFrame) -> pd.DataFrame:
    ratio = table["current_1d_A"] / table["current_2d_A"]
    return table.assign(ratio=ratio, error=(ratio - 1).abs())


def _draw_map(panel: Axes, rows: pd.DataFrame, colours: ScalarMappable) -> None:
    radii, across = np.unique(rows["radius_m"], return_inverse=True)
    salts, up = np.unique(rows["salt_M"], return_inverse=True)
    for x, y, ratio, cautioned in zip(across, up, rows["ratio"], rows["cautioned"], strict=True):
        panel.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, facecolor=colours.to_rgba(ratio)))
        ink = "white" if abs(np.log(ratio)) > 0.6 * np.log(_WIDEST_RATIO) else "black"
        if cautioned:
            frame = _FRAME | {"edgecolor": ink}
            panel.add_patch(Rectangle((x - 0.41, y - 0.36), 0.82, 0.72, **frame))  # type: ignore[arg-type]
        label = f"{ratio:.2f}" if ratio < 10 else f"{ratio:.0f}"
        panel.text(x, y, label, ha="center", va="center", color=ink, fontsize=7.5)
    panel.set_xticks(range(radii.size), [f"{1e9 * radius:g}" for radius in radii])
    panel.set_yticks(range(salts.size), [f"{1e3 * salt:g}" for salt in salts])
    panel.set(xlim=(-0.5, radii.size - 0.5), ylim=(-0.5, salts.size - 0.5))
    panel.set(xlabel="radius (nm)", ylabel="salt (mM)")
    panel.grid(False)


def draw(table: pd.DataFrame) -> Figure:
    table = _with_errors(table)
    maps = [rows for _, rows in table.groupby(["length_m", "access_resistance"])]
    colours = ScalarMappable(LogNorm(1 / _WIDEST_RATIO, _WIDEST_RATIO), "RdBu_r")
    with style():
        figure, panels = panel_grid(len(maps), columns=2, height=2.4)
        titles = []
        for panel, rows in zip(panels, maps, strict=True):
            _draw_map(panel, rows, colours)
            baths = "with" if rows["access_resistance"].iloc[0] else "without"
            length = with_prefix(rows["length_m"].iloc[0], "m")
            titles.append(f"{length} long, {baths} access resistance")
        letter_panels(panels, titles)
        bar = figure.colorbar(colours, ax=panels, extend="both", shrink=0.6, aspect=25)
        bar.set_label("1D current over the axisymmetric one")
        bar.set_ticks([0.25, 0.5, 1, 2, 4], labels=["1/4", "1/2", "1", "2", "4"])
        bar.minorticks_off()
        key = Patch(label="the 1D result carries a caution", **_FRAME)  # type: ignore[arg-type]
        figure.legend(handles=[key], loc="outside lower center")
    return figure


def _span(rows: pd.DataFrame) -> str:
    within = int((rows["error"] < WRONG).sum())
    return (
        f"{rows['ratio'].min():.2g} to {rows['ratio'].max():.3g} times the axisymmetric one, and "
        f"within {100 * WRONG:.0f} % of it for {within} of {len(rows)} pores"
    )


def findings(table: pd.DataFrame) -> list[str]:
    table = _with_errors(table)
    with_baths, told = table["access_resistance"].astype(bool), table["cautioned"].astype(bool)
    wrong, right = table["error"] > WRONG, table["error"] < RIGHT
    sentences = [
        f"Without access resistance the 1D current is {_span(table[~with_baths])}.",
        f"With access resistance it is {_span(table[with_baths])}.",
        f"Of the {wrong.sum()} results that are more than {100 * WRONG:.0f} % off, "
        f"{(wrong & told).sum()} carry a caution; of the {right.sum()} within "
        f"{100 * RIGHT:.0f} %, {(right & told).sum()} do.",
    ]
    if not told.all():
        worst = 100 * table.loc[~told, "error"].max()
        sentences.append(f"The largest error without a caution is {worst:.1f} %.")
    return sentences
