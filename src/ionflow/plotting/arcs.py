"""The arcs of Nyquist's plot. Summaries name them too, so this imports no Matplotlib."""

import numpy as np

from ionflow.constants import Array

_VISIBLE = 5e-3  # of the largest modulus


def arc_tops(impedances: Array) -> list[int]:
    """The rows at which an arc is highest or deepest. The frequency must rise from row to row."""
    heights = np.abs(impedances.imag)
    tops = (heights[1:-1] > heights[:-2]) & (heights[1:-1] >= heights[2:])
    visible = heights[1:-1] > _VISIBLE * np.abs(impedances).max(initial=0)
    return list((np.flatnonzero(tops & visible) + 1).tolist())
