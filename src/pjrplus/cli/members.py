"""The committee that a user types, by ids or by names."""

from collections import defaultdict

from pjrplus.errors import InputError
from pjrplus.formats import ElectionFile
from pjrplus.text import folded


def find_members(file: ElectionFile, typed: list[str]) -> tuple[list[str], list[str]]:
    """Their labels, and a note on each text that is one candidate's id and another's name."""
    labels, bearers = set(file.election.candidates), defaultdict(list)
    for label in map(str, file.election.candidates):
        bearers[folded(file.names.get(label, label))].append(label)
    only_names = not labels.issuperset(typed) and all(folded(text) in bearers for text in typed)
    members, notes = [], []
    for text in typed:
        named = bearers.get(folded(text), [text])
        is_id = text in labels and (text in named or not only_names)
        if text in labels and text not in named:
            taken = "an id" if is_id else "a name, like the others"
            notes.append(f"{text!r} is taken as {taken}; the candidate so named has id {named[0]}")
        if not is_id and named[1:]:
            raise InputError(f"{text!r} is the name of {' and '.join(named)}; give the id")
        members.append(text if is_id else named[0])
    return members, notes
