"""The last whole cycle of a periodic voltage, with what its loop measures."""

import numpy as np
import pandas as pd

from ionflow import Case, CaseError
from ionflow.dynamics.simulation import simulate


def solve(case: Case) -> pd.DataFrame:
    trace = simulate(case)
    if (loop := trace.loop) is None:
        raise CaseError(
            f"{case.name}: stimulus: a loop needs a whole cycle of the voltage; add one"
        )
    period, times = loop.end - loop.start, trace.table["time_s"]
    length = sum(region.length for region in case.regions)
    diffusivity = np.mean([species.diffusivity for species in case.species.values()])
    return trace.table[times.between(loop.start - 1e-9 * period, loop.end + 1e-9 * period)].assign(
        frequency_Hz=1 / period,
        loop_area_W=loop.area,
        loop_drift=loop.drift,
        crossing_V=min(loop.crossings, key=abs, default=np.nan),
        memory_time_s=length**2 / (12 * diffusivity),
    )
