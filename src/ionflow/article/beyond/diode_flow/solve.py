"""The water's mean velocity at each voltage, and the current with and without it."""

import math

import pandas as pd

from ionflow.case.schema import Case
from ionflow.errors import CaseError
from ionflow.solving import sweep


def solve(case: Case, voltages: list[str]) -> pd.DataFrame:
    """The current in still water is given at the highest voltage only."""
    left, right = (case.regions[end].fixed_charge.amount for end in (0, -1))
    radii = [radius for region in case.regions for radius in region.radius or ()]
    if not (case.fluid.flow and left and len(radii) == 2 * len(case.regions)):
        raise CaseError(
            f"{case.name}: this study needs `fluid.flow: stokes` and a round pore whose first "
            "region is charged; check config/beyond"
        )
    table = sweep(case, voltages)
    highest = table["voltage_V"].max()
    still = sweep(case.replace({"fluid.flow": None}), [highest])["current_A"].iloc[0]
    return table.assign(
        geometry=case.geometry,
        charge_ratio=-right / left + 0.0,
        velocity_m_per_s=table["water_flow_m3_per_s"] / (math.pi * min(radii) ** 2),
        still_current_A=(table["voltage_V"] == highest).map({True: still}),
    )
