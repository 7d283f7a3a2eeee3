"""One quantity of a scan against one key, with a line for each combination of the others."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ionflow.plotting.style import GREY, PALETTE, ordered_colours, panel_grid, plain, style

_LOGARITHMIC_FROM = 20  # the ratio of the largest value to the smallest
_LONGEST_LEGEND = 14
_MARKED_UP_TO = 60


@dataclass(frozen=True)
class Labels:
    title: str
    x: str
    y: str
    lines: str


def _spans_decades(values: pd.Series, ratio: float = _LOGARITHMIC_FROM) -> bool:
    return bool(values.min() > 0 and values.max() >= ratio * values.min())


def _is_geometric(values: pd.Series) -> bool:
    """Whether the steps are more even on a logarithmic axis than on a linear one."""
    distinct = np.unique(values)
    if not _spans_decades(values) or distinct.size < 3:
        return _spans_decades(values)
    linear, logarithmic = (np.diff(axis) for axis in (distinct, np.log(distinct)))
    return bool(logarithmic.std() / logarithmic.mean() < linear.std() / linear.mean())


def draw_scan(points: pd.DataFrame, labels: Labels) -> Figure:
    """Draw the columns `x` and `y` by `line`. Points with `cautioned` are open, and a `y` that is
    missing is a cross on the axis. An `x` that is text names its place."""
    numeric = pd.api.types.is_float_dtype(points["x"])
    names = list(points["x"].unique())
    if not numeric:
        points = points.assign(x=points["x"].map(names.index))
    lines = dict(list(points.groupby("line", sort=False)))
    colours = PALETTE if len(lines) <= 3 else ordered_colours(len(lines))
    with style():
        figure, (panel,) = panel_grid(1, height=3.8)
        figure.set_figwidth(5.6)
        handles = []
        for (name, line), colour in zip(lines.items(), colours, strict=False):
            line = line.sort_values("x")
            look: dict[str, Any] = {"color": colour, "marker": "o", "linestyle": ""}
            handles += panel.plot(
                line["x"],
                line["y"],
                color=colour,
                lw=1.3 * numeric + 0.5 * (not numeric),
                label=plain(str(name)),
            )
            size = 4.5 if len(line) <= _MARKED_UP_TO else 2
            for cautioned, some in line.groupby("cautioned"):
                face = "white" if cautioned else colour
                panel.plot(some["x"], some["y"], markerfacecolor=face, markersize=size, **look)
            failed = line["x"][line["y"].isna()]
            on_axis: dict[str, Any] = {"transform": panel.get_xaxis_transform(), "clip_on": False}
            panel.plot(
                failed, np.zeros(len(failed)), "x", c=colour, ms=6, in_layout=False, **on_axis
            )
        if not numeric:
            panel.set_xticks(range(len(names)), [plain(str(name)) for name in names])
            panel.margins(x=0.15)
        elif _is_geometric(points["x"]):
            panel.set_xscale("log")
        if _spans_decades(points["y"], 5 if panel.get_xscale() == "log" else 300):
            panel.set_yscale("log")
        panel.set(xlabel=plain(labels.x), ylabel=labels.y, title=plain(labels.title))
        if len(lines) > 1:
            some_handles = handles[:: -(-len(handles) // _LONGEST_LEGEND)]
            title = plain(labels.lines)
            figure.legend(handles=some_handles, title=title, loc="outside right upper")
            figure.set_figwidth(6.0 + 0.055 * min(max(map(len, title.split("\n"))), 40))
        if marks := _marks(points):
            panel.legend(handles=marks)
    return figure


def _marks(points: pd.DataFrame) -> Sequence[Line2D]:
    kinds = [
        (points["cautioned"].any(), "o", "has a caution"),
        (points["y"].isna().any(), "x", "failed"),
    ]
    return [
        Line2D(
            [], [], color=GREY, marker=marker, ls="", markerfacecolor="white", ms=4.5, label=text
        )
        for present, marker, text in kinds
        if present
    ]
