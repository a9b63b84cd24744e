"""The committee that a user types, by ids or by names."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from pjrplus.election import Election, Label
from pjrplus.errors import InputError
from pjrplus.text import folded


def find_members(election: Election, given: Iterable[Any]) -> tuple[Iterable[Label], list[str]]:
    """Their labels, and a note on each text that is one candidate's id and another's name."""
    # Whatever is no collection of texts is left for the usual checks.
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        return given, []
    typed, labels, bearers = list(given), set(election.candidates), defaultdict(list)
    if not all(isinstance(item, str) for item in (*typed, *labels)):
        return typed, []
    for label in map(str, election.candidates):
        bearers[folded(election.names[label])].append(label)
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
