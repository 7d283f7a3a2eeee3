import sys
from pathlib import Path

from ionflow.article.beyond.tables import joined
from ionflow.files import csv_text, write_files

table_file, cautions_file, *parts = map(Path, sys.argv[1:])
cautions = b"".join(part.with_suffix(".cautions.txt").read_bytes() for part in parts)
write_files({table_file: csv_text(joined(parts)), cautions_file: cautions})
