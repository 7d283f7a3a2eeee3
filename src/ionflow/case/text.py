"""Read a text file as people save it. Every user's file comes through here."""

import codecs
import re
from pathlib import Path

from ionflow.errors import CaseError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Other code pages, and damaged UTF-8, would be read as Windows-1252 without an error.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]")
_INVISIBLE = str.maketrans(
    {**dict.fromkeys("\ufeff\u200b\x1a"), **dict.fromkeys("\xa0\u202f\u2009", " ")}
)


def _encodings(raw: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return [encoding]
    if raw[1::2].count(0) > len(raw) / 4:
        return ["utf-16-le"]
    if raw[::2].count(0) > len(raw) / 4:
        return ["utf-16-be"]
    return ["utf-8"] if _NOT_WESTERN.search(raw) else ["utf-8", "cp1252"]


def read_text(path: Path, most_bytes: int) -> str:
    """Return the text with plain spaces and line ends, from UTF-8, -16, -32 or Windows-1252."""
    try:
        with path.open("rb") as file:
            raw = file.read(most_bytes + 1)
    except OSError as error:
        raise CaseError(f"{path}: cannot be read ({error.strerror}); check the path") from None
    if len(raw) > most_bytes:
        raise CaseError(
            f"{path}: the file is larger than the limit of {most_bytes // 1024} KiB; "
            "check that it is the right file"
        )
    for encoding in _encodings(raw):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.translate(_INVISIBLE).replace("\r\n", "\n").replace("\r", "\n")
    raise CaseError(f"{path}: this is not a text file in a known encoding; save it as UTF-8 text")
