"""The current after a step in the voltage, and the ions that the pore holds meanwhile."""

import numpy as np
import pandas as pd

from ionflow import Case
from ionflow.dynamics.simulation import simulate


def solve(case: Case) -> pd.DataFrame:
    trace = simulate(case)
    ions = trace.concentration_map
    x = ions.columns.to_numpy(float)
    mean = np.trapezoid(ions.to_numpy(), x) / np.ptp(x)
    length = sum(region.length for region in case.regions)
    slowest = min(species.diffusivity for species in case.species.values())
    return trace.table.assign(
        mean_ions_M=np.interp(trace.table["time_s"], ions.index, mean),
        steady_current_A=trace.steady_current,
        diffusion_time_s=length**2 / slowest,
    )
