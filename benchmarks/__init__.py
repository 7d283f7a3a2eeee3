"""Benchmarks. Run them with `make benchmark`, or one by one with `python -m`."""
