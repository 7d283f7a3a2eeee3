"""Benchmarks. `make benchmark` runs all; `python -m benchmarks NAME` runs one."""

import os

# One thread on every side of every comparison. This must precede the import of NumPy.
for library in ("OMP", "OPENBLAS", "MKL"):
    os.environ[f"{library}_NUM_THREADS"] = "1"
