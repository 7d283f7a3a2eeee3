"""Print, as requirements for pip, the oldest version of each package that pyproject.toml allows."""

import re
import tomllib
from itertools import chain
from pathlib import Path

# It would raise the bounds of pandas and others. Its own bound is its pin, which make test has.
LEFT_OUT = "snakemake-executor-plugin-slurm"

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for requirement in chain(project["dependencies"], *project["optional-dependencies"].values()):
    name, bound = re.split(">=|,", requirement)[:2]
    if name != LEFT_OUT:
        print(f"{name}=={bound}")
