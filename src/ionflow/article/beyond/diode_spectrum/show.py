"""Bode and Nyquist plots, with a curve for each voltage."""

import pandas as pd
from matplotlib.figure import Figure

from ionflow.article.beyond.wording import about
from ionflow.plotting.style import letter_panels, panel_grid, style

_VISIBLE_PHASE = 1.0  # degrees


def draw(table: pd.DataFrame) -> Figure:
    with style():
        figure, (modulus, phase, plane) = panel_grid(3, height=2.6)
        for voltage, rows in table.groupby("voltage_V"):
            label = f"{voltage:g} V".replace("-", "−")
            modulus.loglog(rows["frequency_Hz"], rows["modulus_ohm"], label=label)
            phase.semilogx(rows["frequency_Hz"], rows["phase_deg"])
            largest = rows["modulus_ohm"].max()
            plane.plot(rows["real_ohm"] / largest, -rows["imaginary_ohm"] / largest)
        modulus.set(xlabel="frequency (Hz)", ylabel="|Z| (Ω)")
        phase.set(xlabel="frequency (Hz)", ylabel="phase of Z (°)")
        plane.set(xlabel="Re Z / largest |Z|", ylabel="−Im Z / largest |Z|")
        plane.set_aspect("equal", adjustable="datalim")
        modulus.legend()
        letter_panels([modulus, phase, plane], ["Modulus", "Phase", "Nyquist plot"])
    return figure


def _finding(rows: pd.DataFrame) -> str:
    rows = rows.sort_values("frequency_Hz")
    first, leading = rows.iloc[0], rows.iloc[int(rows["phase_deg"].argmax())]
    text = (
        f"At {first['voltage_V']:g} V the impedance is {about(first['modulus_ohm'], 'Ω')} at "
        f"{about(first['frequency_Hz'], 'Hz')}"
    )
    halved = rows[rows["modulus_ohm"] < first["modulus_ohm"] / 2]
    if len(halved):
        text += f", and has halved by {about(halved['frequency_Hz'].iloc[0], 'Hz')}"
    if leading["phase_deg"] < _VISIBLE_PHASE:
        return f"{text}. Its phase is never inductive."
    return (
        f"{text}. Its phase is inductive by up to {leading['phase_deg']:.0f}°, at "
        f"{about(leading['frequency_Hz'], 'Hz')}: the current follows the salt, which lags the "
        "voltage."
    )


def findings(table: pd.DataFrame) -> list[str]:
    return [_finding(rows) for _, rows in table.groupby("voltage_V")]
