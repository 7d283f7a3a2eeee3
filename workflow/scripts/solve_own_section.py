import sys
from pathlib import Path

from ionflow import load_case, solve
from ionflow.plotting.style import save

channel, fields = map(Path, sys.argv[1:])
solution = solve(load_case(channel))
save(solution.plot(), fields.with_suffix(""))
solution.write_vtk(fields)
