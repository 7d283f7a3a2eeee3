import sys
from pathlib import Path

from ionflow import load_case, solve, sweep
from ionflow.article.study_settings import VoltageRange
from ionflow.case.voltages import default_voltages
from ionflow.files import csv_text, write_files

span, channel, profiles, curve = sys.argv[1:]
case = load_case(channel)
voltages = (
    default_voltages(case) if span == "null" else VoltageRange.model_validate_json(span).values()
)
write_files(
    {Path(profiles): csv_text(solve(case).profiles), Path(curve): csv_text(sweep(case, voltages))}
)
