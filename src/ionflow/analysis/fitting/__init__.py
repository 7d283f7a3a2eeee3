"""Find the values of a case's keys from measured current-voltage curves."""

from ionflow.analysis.fitting.procedure import fit
from ionflow.analysis.fitting.result import Fit

__all__ = ["Fit", "fit"]
