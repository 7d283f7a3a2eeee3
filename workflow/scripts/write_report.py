import json
import sys
from pathlib import Path

from ionflow.article.reporting.pages import report_page
from ionflow.article.reporting.results import Results
from ionflow.article.settings import Settings
from ionflow.files import write_files

channels, settings, template, page = sys.argv[1:]
results = Results(Path(page).parent, {k: Path(v) for k, v in json.loads(channels).items()})
write_files(
    {Path(page): report_page(Path(template), results, Settings.model_validate_json(settings))}
)
