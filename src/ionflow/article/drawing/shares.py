"""The share of the ensemble in which each claim holds."""

import pandas as pd
from matplotlib.figure import Figure

from ionflow.plotting.style import BLUE, VERMILION, letter_panels, panel_grid, style


def draw_shares(shares: pd.DataFrame) -> Figure:
    channels = list(shares.groupby("channel", sort=False))
    with style():
        figure, axes = panel_grid(len(channels), height=4.6)
        for panel, (_, rows) in zip(axes, channels, strict=True):
            holding, failed = 100 * rows["share_holding"], 100 * rows["sets_failed"] / rows["sets"]
            panel.barh(rows["id"], holding, 0.7, color=BLUE, alpha=0.55, label="holds")
            panel.barh(rows["id"], failed, 0.7, left=holding, color=VERMILION, label="solve failed")
            interval = 100 * rows["share_low"], 100 * rows["share_high"]
            panel.hlines(rows["id"], *interval, color="black", lw=0.9, label="95 % interval")
            panel.set(xlim=(0, 101), ylim=(len(rows) - 0.4, -0.6))
            panel.set(xlabel="share of parameter sets (%)", ylabel="claim")
            panel.grid(visible=False, axis="y")
        titles = [
            f"{str(name).replace('_', ' ').capitalize()}, {rows['sets'].iloc[0]} sets"
            for name, rows in channels
        ]
        letter_panels(axes, titles)
        figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
