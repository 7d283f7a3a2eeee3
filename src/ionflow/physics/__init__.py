"""The equations of the three channel models, in SI units. Knows no solver and no file.

The functions are plain NumPy. The solvers differentiate them by passing recording stand-ins for
the arrays, so they use only arithmetic, slices, `exp`, `log`, `sqrt` and `maximum`.
"""
