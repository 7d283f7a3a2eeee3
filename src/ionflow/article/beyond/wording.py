"""What the studies in time share when they read a curve and put it into words."""

import numpy as np
import pandas as pd

from ionflow.formatting import with_prefix


def about(value: float, unit: str = "", digits: int = 2) -> str:
    rounded = float(f"{value:.{digits}g}")
    text = with_prefix(rounded, unit, large=True) if unit else f"{rounded:,.10g}"
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def last_time_above(times: pd.Series, distances: pd.Series, band: float) -> float:
    """When `distances` comes to stay below `band`: 0 if it always is, infinite if it never is."""
    time, size = times.to_numpy(), np.abs(distances.to_numpy())
    outside = np.flatnonzero(size > band)
    if not outside.size:
        return 0.0
    if (last := outside[-1]) == size.size - 1:
        return np.inf
    return float(np.interp(band, size[[last + 1, last]], time[[last + 1, last]]))


def after(time: float) -> str:
    return f"after {about(time, 's')}" if np.isfinite(time) else "only after the trace has ended"
