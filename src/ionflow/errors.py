"""What ionflow raises and warns of."""


class CaseError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the remedy."""


class ConvergenceError(RuntimeError):
    """No converged solution was found. The message says how far the solver got."""


class BoilingWarning(UserWarning):
    """The computed water temperature passes 373 K, where the model's liquid would boil."""
