"""The committee that a user types, by ids or by names."""

from collections import defaultdict

from pjrplus.errors import InputError
from pjrplus.formats import ElectionFile


def find_members(file: ElectionFile, typed: list[str]) -> tuple[list[str], list[str]]:
    """Their labels, and a note on each that is one candidate's id and another's name."""
    labels, bearers = set(file.election.candidates), defaultdict(list)
    for label in map(str, file.election.candidates):
        bearers[_folded(file.names.get(label, label))].append(label)
    members, notes = [], []
    for text in typed:
        named = bearers.get(_folded(text), [text])
        if text in labels:
            if text not in named:
                notes.append(
                    f"{text!r} is taken as an id; the candidate so named has id {named[0]}"
                )
            named = [text]
        elif len(named) > 1:
            raise InputError(f"{text!r} is the name of {' and '.join(named)}; give the id")
        members.append(named[0])
    return members, notes


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())
