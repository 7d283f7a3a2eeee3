"""Exact derivatives of plain NumPy code, so that no equation is written a second time."""
