"""A round pore in two dimensions, with its baths and membrane. The only importer of NGSolve."""

from importlib.util import find_spec

from ionflow.errors import CaseError

if find_spec("ngsolve") is None:
    raise CaseError(
        "geometry: axisymmetric needs the finite-element library NGSolve, which is in ionflow's "
        'extra `axisymmetric`; run pip install ".[axisymmetric]" in the repository, or '
        "pip install ngsolve"
    )
