"""Case files."""

import os
from pathlib import Path

from ionflow.case import limits
from ionflow.case.schema import Case
from ionflow.case.yaml_file import read_yaml


def load_case(path: str | os.PathLike[str]) -> Case:
    """Read and validate a case file. A case with no `name` takes the file's."""
    file = Path(path)
    data, lines = read_yaml(file)
    if isinstance(data, dict) and file.stem.isprintable() and file.stem.strip():
        data.setdefault("name", file.stem[: limits.NAME_LENGTH])
    return Case.checked(data, str(file), lines)
