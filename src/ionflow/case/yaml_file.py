"""Read YAML with every value as text, remembering the line of each key.

YAML's own guesses would turn the species NO into `False` and let a repeated key win silently.
"""

import re
from pathlib import Path
from typing import Any

import yaml

from ionflow.case import limits, units
from ionflow.case.text import read_text
from ionflow.case.validation import Key, place
from ionflow.errors import CaseError

_TAB_WIDTHS = (4, 2, 8)
# In [10,20,40] the commas part numbers. With a unit, a space or a leading 0 they may not.
_BARE_NUMBER = r"[+−-]?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?"
_TIGHT_LIST = re.compile(rf"\[\s*{_BARE_NUMBER}(?:,{_BARE_NUMBER})+\s*\]")
_TYPOGRAPHIC_QUOTES = re.compile("[“„‘](.*)[”“’]")


def read_yaml(path: Path) -> tuple[Any, dict[Key, int]]:
    """Return the file's data, and the line on which each key stands."""
    text = read_text(path, limits.CASE_FILE_BYTES)
    faults = []
    # YAML forbids tabs, so they become spaces at the first width that gives valid YAML.
    for width in _TAB_WIDTHS if "\t" in text else _TAB_WIDTHS[:1]:
        try:
            return _Reader(str(path), text.expandtabs(width)).read()
        except yaml.YAMLError as error:
            faults.append(error)
    mark = getattr(faults[0], "problem_mark", None)
    problem = getattr(faults[0], "problem", None) or str(faults[0]).splitlines()[0]
    line = f", line {mark.line + 1}" if mark else ""
    raise CaseError(
        f"{path}{line}: this is not valid YAML ({problem}); check the indentation and brackets "
        "here and on the line above, and that each colon is followed by a space"
    )


class _Reader:
    def __init__(self, source: str, text: str) -> None:
        self._source, self._text = source, text
        self._lines: dict[Key, int] = {}
        self._values = 0

    def read(self) -> tuple[Any, dict[Key, int]]:
        self._check_size()
        documents = [
            node for node in yaml.compose_all(self._text, yaml.BaseLoader) if node.value != ""
        ]
        if len(documents) != 1:
            cause = "holds several documents; keep one" if documents else "is empty; add its keys"
            raise self._error((), f"the file {cause}")
        return self._convert(documents[0], ()), self._lines

    def _error(self, key: Key, cause: str) -> CaseError:
        return CaseError(f"{place(self._source, key, self._lines)}: {cause}")

    def _check_limits(self, depth: int, values: int) -> None:
        if depth > limits.NESTING:
            raise self._error(
                (), f"nesting is limited to {limits.NESTING} levels; flatten the file"
            )
        if values > limits.VALUES:
            raise self._error((), f"a file is limited to {limits.VALUES} values; shorten it")

    def _check_size(self) -> None:
        """Stream through the file first, because building its tree is recursive."""
        depth = values = 0
        for event in yaml.parse(self._text, yaml.BaseLoader):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            values += isinstance(event, yaml.NodeEvent)
            self._check_limits(depth, values)

    def _convert(self, node: yaml.Node, key: Key, depth: int = 0) -> Any:
        self._values += 1
        self._check_limits(depth, self._values)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, key, depth)
        if isinstance(node, yaml.SequenceNode):
            self._lines |= {(*key, i): n.start_mark.line + 1 for i, n in enumerate(node.value)}
            if _TIGHT_LIST.fullmatch(self._text, node.start_mark.index, node.end_mark.index):
                self._values += len(node.value)
                return [item.value for item in node.value]
            return [self._convert(n, (*key, i), depth + 1) for i, n in enumerate(node.value)]
        assert isinstance(node, yaml.ScalarNode)
        # Between braces the comma of `0,1 M` would end the value at 0.
        following = re.match(r",\d[^,}\]\n]*", self._text[node.end_mark.index :][:40])
        if following and re.fullmatch(r"[+−-]?\d+", node.value):
            raise self._error(key, units.decimal_comma_advice(node.value + following[0]))
        if node.style is None and node.value in ("", "~", "null"):
            return None
        quoted = _TYPOGRAPHIC_QUOTES.fullmatch(node.value)
        return quoted[1] if quoted else node.value

    def _mapping(self, node: yaml.MappingNode, key: Key, depth: int) -> dict[str, Any]:
        inherited: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for name_node, value_node in node.value:
            name = name_node.value
            if not isinstance(name, str):
                raise self._error(key, "a key must be a plain name; check the brackets")
            first_line = self._lines.get((*key, name))
            self._lines[(*key, name)] = name_node.start_mark.line + 1
            if name in own:
                cause = f"duplicate key, first given on line {first_line}; keep one"
                raise self._error((*key, name), cause)
            value = self._convert(value_node, (*key, name), depth + 1)
            merged = value if isinstance(value, list) else [value]
            if name == "<<" and all(isinstance(each, dict) for each in merged):
                for each in reversed(merged):  # as YAML has it, the first of a list wins
                    inherited |= each
            else:
                own[name] = value
        return inherited | own
