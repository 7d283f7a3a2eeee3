"""The water's rise along the pore, behind one membrane."""

import pandas as pd

from ionflow import solving
from ionflow.case.schema import Case


def solve(case: Case) -> pd.DataFrame:
    solution = solving.solve(case)
    profiles, baths = (
        solution.profiles,
        max(case.baths.left.temperature, case.baths.right.temperature),
    )
    water = profiles["temperature_fluid_K"]
    peak = solution.section.peak_temperature if solution.section else water.max()
    table = pd.DataFrame(
        {
            "geometry": case.geometry,
            "membrane_conductivity_W_per_m_K": case.membrane.thermal_conductivity,
            "voltage_V": case.voltage,
            "current_A": solution.current,
            "peak_rise_K": peak - baths,
            "x_m": profiles["x_m"],
            "rise_K": water - baths,
        }
    )
    table.attrs["cautions"] = solution.cautions
    return table
