"""How soon the water, the cation and the current follow the bath, in each model."""

import pandas as pd
from matplotlib.figure import Figure

from ionflow.article.beyond.wording import about, after, last_time_above
from ionflow.plotting.style import DASHES, GREY, PALETTE, letter_panels, panel_grid, style

_MODELS = {"et": "vET", "thd": "vTHD", "pnp": "PNP"}
_BAND = 0.1  # of the lasting change
_LINEAR = 0.1  # pA


def _runs(table: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    return [(_MODELS[str(model)], rows) for model, rows in table.groupby("model", sort=False)]


def draw(table: pd.DataFrame) -> Figure:
    with style():
        figure, (heat, current) = panel_grid(2)
        for (model, rows), colour in zip(_runs(table), PALETTE, strict=False):
            change, later = rows.select_dtypes("number"), rows["time_s"] > 0
            change, times = (change - change.iloc[0])[later], rows["time_s"][later]
            water, cation = (change[f"middle_temperature_{n}_K"] for n in ("water", "cation"))
            apart = not water.equals(cation)
            dashes = DASHES[1] if apart else DASHES[0]
            label = f"{model}, water" + ("" if apart else " and ions")
            heat.semilogx(times, water, color=colour, linestyle=dashes, label=label)
            if apart:
                heat.semilogx(times, cation, color=colour, label=f"{model}, cation")
            current.semilogx(times, 1e12 * change["current_A"], color=colour, label=model)
        current.set_yscale("symlog", linthresh=_LINEAR)
        current.axhline(0, color=GREY, linewidth=0.7)
        current.yaxis.set_major_formatter(lambda value, _: f"{value:g}".replace("-", "−"))
        heat.set(xlabel="time since the jump began (s)", ylabel="rise in the channel's middle (K)")
        current.set(xlabel="time since the jump began (s)", ylabel="change of the current (pA)")
        heat.legend()
        current.legend()
        letter_panels([heat, current], ["Temperature", "Current"])
    return figure


def _settles(rows: pd.DataFrame, column: str) -> str:
    distance = rows[column] - rows[column].iloc[-1]
    return after(last_time_above(rows["time_s"], distance, _BAND * abs(distance.iloc[0])))


def findings(table: pd.DataFrame) -> list[str]:
    sentences = []
    for model, rows in _runs(table):
        water, cation = (f"middle_temperature_{name}_K" for name in ("water", "cation"))
        rise = {column: rows[column].iloc[-1] - rows[column].iloc[0] for column in (water, cation)}
        text = (
            f"In {model} the water in the channel's middle warms by {rise[water]:.1f} K, and is "
            f"within {100 * _BAND:g} % of that {_settles(rows, water)}"
        )
        if not rows[water].equals(rows[cation]):
            text += f"; the cation there warms by {rise[cation]:.1f} K, {_settles(rows, cation)}"
        current = rows["current_A"]
        before = current.iloc[0]
        lasting = 100 * (current.iloc[-1] / before - 1)
        farthest = rows.iloc[int((current - before).abs().argmax())]
        sentences += [
            f"{text}.",
            f"The {model} current swings to {about(farthest['current_A'], 'A')} "
            f"{after(farthest['time_s'])}. Its lasting change is {lasting:+.1f} % "
            f"of {about(before, 'A', 3)}, and it is within {100 * _BAND:g} % of that change "
            f"{_settles(rows, 'current_A')}.",
        ]
    return sentences
