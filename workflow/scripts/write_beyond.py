import json
import sys
from pathlib import Path

from ionflow.article.beyond.page import beyond_page
from ionflow.article.beyond.settings import Study
from ionflow.files import write_files

settings, template, page = sys.argv[1:]
studies = {name: Study.model_validate(study) for name, study in json.loads(settings).items()}
write_files({Path(page): beyond_page(Path(template), Path(page).with_suffix(""), studies)})
