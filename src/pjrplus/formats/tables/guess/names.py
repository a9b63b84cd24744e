"""With no list of candidates any text is a name, so refuse what is plainly something else."""

import re
from collections import Counter

from pjrplus.formats.source import at_line, option
from pjrplus.text import quoted

# "a > b", "a = 3", "a: 3", "a (3)" and "1. a"
RANKED = re.compile(r"\w\s*>\s*[^\W\d]|\d\s*>\s*\d")
SCORED = re.compile(r"(.+?)\s*[:=(]\s*[0-9.]+\)?|[0-9]+[.):]\s+(.+)")
POINTS = re.compile(r".*[^\d\s]\s*[:=]\s*[0-9.]+")


def check_names(line_of: dict[str, int], were_split: bool, may_hold_lists: bool) -> None:
    """`line_of` gives the first line on which each name occurs."""
    overrule = f"if these are names, list them all with {option('candidates')}"
    names = sorted(line_of, key=line_of.__getitem__)
    spellings: dict[str, str] = {}
    scored: dict[str, str] = {}
    for name in names:
        line, match = line_of[name], SCORED.fullmatch(name)
        rescored = match and scored.setdefault(match[1] or match[2], name) != name
        last_of_points = name == names[-1] and all(map(POINTS.fullmatch, names))
        if were_split and (rescored or last_of_points or RANKED.search(name)):
            raise at_line(
                line, f"{quoted(name)}: ranked and points ballots are not approvals; {overrule}"
            )
        other = spellings.setdefault(name.casefold(), name)
        if other != name:
            raise at_line(
                line, f"{quoted(name)} and {quoted(other)} differ in case only; {overrule}"
            )
        if were_split and sum(map(name.count, "([{")) > sum(map(name.count, ")]}")):
            raise at_line(line, f"{quoted(name)} is cut inside its brackets; {overrule}")
    for name in _unsplit(names)[:1] if may_hold_lists else []:
        raise at_line(
            line_of[name],
            f"{quoted(name)} could be several choices; give {option('choice_separator')}",
        )


def _unsplit(names: list[str]) -> list[str]:
    """The names made of other names or of numbers, or of words that recur in changing places."""
    words = {name: re.split(r"[\s/+&]+", name.strip("[]{}")) for name in names}
    uses = Counter(word for parts in words.values() for word in set(parts))
    later = {word for parts in words.values() for word in parts[1:]}
    mostly_shared = 2 * sum(count > 1 for count in uses.values()) > len(uses)
    return [
        name
        for name, parts in words.items()
        if len(parts) > 1
        and (
            all(part in words or part.isdigit() for part in parts)
            or (mostly_shared and parts[0] in later)
        )
    ]
