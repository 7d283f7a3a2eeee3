"""A loop for each frequency, with its direction."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ionflow.article.beyond.wording import about
from ionflow.formatting import prefix_for
from ionflow.plotting.dynamics import mark_direction
from ionflow.plotting.style import BLUE, letter_panels, panel_grid, style


def _loops(table: pd.DataFrame) -> list[pd.DataFrame]:
    return [rows for _, rows in table.groupby("frequency_Hz")]


def draw(table: pd.DataFrame) -> Figure:
    loops = _loops(table)
    prefix, factor = prefix_for(table["current_A"].abs().max())
    with style():
        figure, panels = panel_grid(len(loops), height=2.6)
        for panel, rows in zip(panels, loops, strict=True):
            x, y = rows["voltage_V"].to_numpy(), rows["current_A"].to_numpy() / factor
            panel.plot(x, y, color=BLUE)
            mark_direction(panel, x, y, BLUE)
            panel.set_xlabel("voltage (V)")
            if panel is not panels[0]:
                panel.sharey(panels[0])
        panels[0].set_ylabel(f"current ({prefix}A)")
        panels[0].update_datalim([(0, current / factor) for current in table["current_A"]])
        panels[0].autoscale_view()
        letter_panels(panels, [about(rows["frequency_Hz"].iloc[0], "Hz") for rows in loops])
    return figure


def _finding(rows: pd.DataFrame) -> str:
    first, current = rows.iloc[0], rows["current_A"]
    crossing = "does not cross itself"
    if not np.isnan(first["crossing_V"]):
        crossing = f"crosses itself at {1e3 * first['crossing_V']:.0f} mV"
    low, high = sorted([abs(current.min()), abs(current.max())])
    return (
        f"At {about(first['frequency_Hz'], 'Hz')} the loop encloses "
        f"{about(first['loop_area_W'], 'W')} (volts times amperes) and {crossing}. The larger of "
        f"the two peak currents is {high / low:.2f} times the smaller."
    )


def findings(table: pd.DataFrame) -> list[str]:
    widest = table.iloc[int(table["loop_area_W"].argmax())]
    memory = widest["memory_time_s"]
    return [
        *map(_finding, _loops(table)),
        f"The widest of these loops is that at {about(widest['frequency_Hz'], 'Hz')}. The salt's "
        f"memory time τ = L²/12D is {about(memory, 's')}, so 2πfτ is "
        f"{about(2 * np.pi * widest['frequency_Hz'] * memory)} there.",
    ]
