"""A form export's column, in which each cell lists one voter's choices."""

import ast
import re
import warnings
from collections.abc import Iterator

from pjrplus.errors import InputError
from pjrplus.formats.ballot_box import BallotBox
from pjrplus.formats.source import Row, Source, at_line, option, quoted
from pjrplus.formats.tables.choice_names import check_names

Cell = tuple[int, str]

SEPARATORS = (";", ",", "|", "\n")
# What R, pandas and databases write for an unanswered question.
MISSING = {"NA", "N/A", "n/a", "#N/A", "nan", "NaN", "NULL", "null"}
# A flat list of quoted names or numbers, as Python and JSON print it.
ITEM = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[0-9]+)"""
LIST = re.compile(rf"[\[({{]\s*(?:{ITEM}\s*(?:,\s*{ITEM}\s*)*,?)?[\])}}]|set\(\)|")


def read_choices(
    source: Source, cells: list[Cell], separator: str | None, candidates: list[str] | None
) -> BallotBox:
    if separator == "":
        raise InputError(f"{option('choice_separator')} must be some text")
    labels = candidates or []
    if len(set(labels)) < len(labels):
        raise InputError(f"{option('candidates')} must list distinct names")
    unanswered = MISSING - set(labels)
    for line, text in [cell for cell in cells if cell[1] in unanswered][:1]:
        source.notes.append(f"{quoted(text)} counts as an empty ballot (first on line {line})")
    cells = [(line, "" if text in unanswered else text) for line, text in cells]
    ballots = _printed_lists(cells)
    plain = ballots is None and separator is None
    if ballots is None:
        ballots = _split(cells, separator or _detect_separator(cells, labels), labels)
    if candidates is None:
        line_of = {name: line for line, names in reversed(ballots) for name in names}
        check_names(line_of, may_hold_lists=plain)
        labels = sorted(line_of, key=_natural)
    box = BallotBox(labels)
    for line, names in ballots:
        box.add(line, names)
    return box


def _printed_lists(cells: list[Cell]) -> list[Row] | None:
    if not all(LIST.fullmatch(text) for _, text in cells):
        return None
    try:
        with warnings.catch_warnings(action="error"):
            inner = [(line, text.removeprefix("set")[1:-1]) for line, text in cells]
            return [(line, list(map(str, ast.literal_eval(f"[{text}]")))) for line, text in inner]
    except (SyntaxError, ValueError):
        return None


def _split(cells: list[Cell], separator: str, labels: list[str]) -> list[Row]:
    """Forms do not quote a name that holds the separator, so such known names are matched whole."""

    def parts_of(text: str) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, text.split(separator))))

    whole = {parts_of(label): label for label in labels if separator in label}
    longest = max(map(len, whole), default=1)

    def names(parts: tuple[str, ...]) -> Iterator[str]:
        at = 0
        while at < len(parts):
            runs = (parts[at : at + size] for size in range(longest, 1, -1))
            run = next((run for run in runs if run in whole), parts[at : at + 1])
            yield whole.get(run, run[0])
            at += len(run)

    return [(line, list(names(parts_of(text)))) for line, text in cells]


def _detect_separator(cells: list[Cell], labels: list[str]) -> str:
    odd = [label for label in labels if any(separator in label for separator in SEPARATORS)]
    first_use: dict[str, Cell] = {}
    for line, text in cells:
        between = text
        for label in odd:
            between = between.replace(label, "")
        for separator in SEPARATORS:
            if separator in between:
                first_use.setdefault(separator, (line, text))
    if len(first_use) > 1:
        line, text = max(first_use.values())
        raise at_line(
            line,
            f"choices such as {quoted(text)} could be separated by "
            f"{' or '.join(map(repr, first_use))}; give {option('choice_separator')}",
        )
    return next(iter(first_use), ";")


def _natural(name: str) -> list[tuple[int, str]]:
    """Sorts "c2" before "c10"."""
    parts = re.split(r"([0-9]+)", name)
    return [(len(part.lstrip("0")) * (at % 2), part) for at, part in enumerate(parts)]
