"""The stepper without its passes, for tests that look between the steps."""

import numpy as np

from ionflow.dynamics.start import steady_state
from ionflow.dynamics.stepping import Stepper
from ionflow.dynamics.waveforms import pieces


def only_piece(case):
    starts = np.array([case.voltage, case.baths.left.temperature, case.baths.right.temperature])
    (piece,) = pieces(case.stimulus, starts)
    return piece


def stepper_for(case, tolerance=1e-6):
    return Stepper(steady_state(case).problem, tolerance, 1.0, 1e-6 * case.stimulus.duration)
