"""The current after the jump, and the temperatures in the middle of the channel."""

import numpy as np
import pandas as pd

from ionflow import Case
from ionflow.case import units
from ionflow.dynamics.simulation import simulate

_A_DECADE = 8


def solve(case: Case, earliest: str) -> pd.DataFrame:
    duration = case.stimulus.duration if case.stimulus else 1.0  # `simulate` refuses that case
    first = units.TIME.parse(earliest)
    count = round(_A_DECADE * np.log10(duration / first)) + 1
    trace = simulate(case, [0.0, *np.geomspace(first, duration, count)])
    middle = sum(region.length for region in case.regions) / 2
    cation = max(case.species, key=lambda name: case.species[name].valence)
    profiles = [trace.profiles(time) for time in trace.table["time_s"]]
    temperatures = {
        f"middle_temperature_{label}_K": [
            np.interp(middle, profile["x_m"], profile[f"temperature_{name}_K"])
            for profile in profiles
        ]
        for label, name in (("water", "fluid"), ("cation", cation))
    }
    return trace.table.assign(steady_current_A=trace.steady_current, **temperatures)
