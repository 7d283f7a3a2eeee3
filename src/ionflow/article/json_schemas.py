"""JSON schemas of the config and of a case file, for editors. Usage: python -m … FOLDER"""

import json
import sys
from pathlib import Path

from ionflow.article.settings import Settings
from ionflow.case.schema import Case
from ionflow.files import write_files


def schema_files() -> dict[str, str]:
    config = Settings.model_json_schema()
    del config["required"]  # each config file holds only some of the keys
    schemas = {"config.schema.json": config, "case.schema.json": Case.model_json_schema()}
    return {name: json.dumps(s, indent=1, ensure_ascii=False) + "\n" for name, s in schemas.items()}


if __name__ == "__main__":
    write_files({Path(sys.argv[1], name): text for name, text in schema_files().items()})
