"""One I-V curve, labelled with how it was modelled."""

import pandas as pd

from ionflow.case.schema import Case
from ionflow.solving import sweep


def solve(case: Case, voltages: list[str]) -> pd.DataFrame:
    return sweep(case, voltages).assign(
        geometry=case.geometry,
        with_baths=int(case.geometry != "1d" or bool(case.access_resistance)),
    )
