"""A form export's column, in which each cell lists one voter's choices."""

import re
from collections.abc import Iterable

from pjrplus.errors import InputError
from pjrplus.formats.ballot_box import BallotBox
from pjrplus.formats.source import at_line, option, quoted

Cell = tuple[int, str]

SEPARATORS = (";", ",", "|", "\n")
# "a > b", "a = 3", "a: 3", "a (3)" and "1. a"
RANKED = re.compile(r"\w\s*>\s*[^\W\d]|\d\s*>\s*\d")
SCORED = re.compile(r"(.+?)\s*[:=(]\s*[0-9.]+\)?|[0-9]+[.):]\s+(.+)")


def read_choices(
    cells: list[Cell], separator: str | None, candidates: Iterable[str] | None
) -> BallotBox:
    if separator is not None and (not isinstance(separator, str) or not separator):
        raise InputError(f"{option('choice_separator')} must be some text, not {separator!r}")
    used = separator or _detect_separator(cells)
    ballots = [
        (line, [name for name in map(str.strip, text.split(used)) if name]) for line, text in cells
    ]
    if candidates is None:
        line_of = {name: line for line, names in reversed(ballots) for name in names}
        _check_names(line_of, separator_given=separator is not None)
        labels = sorted(line_of, key=_natural)
    else:
        labels = [str(label) for label in candidates]
        if isinstance(candidates, str) or len(set(labels)) < len(labels):
            raise InputError(f"{option('candidates')} must list distinct names")
    box = BallotBox(labels)
    for line, names in ballots:
        box.add(line, names)
    return box


def _detect_separator(cells: list[Cell]) -> str:
    first_use: dict[str, Cell] = {}
    for line, text in cells:
        for separator in SEPARATORS:
            if separator in text:
                first_use.setdefault(separator, (line, text))
    if len(first_use) > 1:
        line, text = max(first_use.values())
        raise at_line(
            line,
            f"choices such as {quoted(text)} could be separated by "
            f"{' or '.join(map(repr, first_use))}; give {option('choice_separator')}",
        )
    return next(iter(first_use), ";")


def _check_names(line_of: dict[str, int], separator_given: bool) -> None:
    """With no list of candidates any text is a name, so refuse what is plainly something else."""
    overrule = f"if these are names, list them all with {option('candidates')}"
    spellings: dict[str, str] = {}
    scored: dict[str, str] = {}
    for name, line in sorted(line_of.items(), key=lambda item: item[1]):
        match = SCORED.fullmatch(name)
        rescored = match and scored.setdefault(match[1] or match[2], name) != name
        if rescored or RANKED.search(name):
            raise at_line(
                line, f"{quoted(name)}: ranked and points ballots are not approvals; {overrule}"
            )
        if (other := spellings.setdefault(name.casefold(), name)) != name:
            raise at_line(
                line, f"{quoted(name)} and {quoted(other)} differ in case only; {overrule}"
            )
        parts = re.split(r"[\s/+&]+", name)
        if not separator_given and len(parts) > 1 and all(part in line_of for part in parts):
            raise at_line(
                line, f"{quoted(name)} could be several choices; give {option('choice_separator')}"
            )


def _natural(name: str) -> list[tuple[int, str]]:
    """Sorts "c2" before "c10"."""
    parts = re.split(r"([0-9]+)", name)
    return [(len(part.lstrip("0")) * (at % 2), part) for at, part in enumerate(parts)]
