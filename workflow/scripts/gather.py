"""Join CSV files with one header as text, which cannot change a digit."""

import sys
from pathlib import Path

from ionflow.files import write_files

output, *parts = sys.argv[1:]
first, *rest = (Path(part).read_bytes() for part in parts)
write_files({Path(output): first + b"".join(part.partition(b"\n")[2] for part in rest)})
