"""Limits on input, far above real use, so that a wrong file is refused quickly."""

CASE_FILE_BYTES = 256 * 1024
MEASUREMENT_FILE_BYTES = 4 * 1024 * 1024
NESTING = 16
VALUES = 20_000  # counted after YAML aliases are expanded
NAME_LENGTH = 80
QUANTITY_LENGTH = 80
SPECIES = 20
VALENCE = 10
REGIONS = 200
ELEMENTS = 1_000_000
MATRIX_BYTES = 4 * 1024**3
SWEEP_POINTS = 100_000
DEFAULT_SWEEP_POINTS = 41
