"""What a file reads as, and what the reader says of it."""

import csv
import re
import shlex

from pjrplus import InputError
from pjrplus.formats import read_file
from pjrplus.formats.options import NAMES, OPTIONS


def ballots_in(election):
    """In lower case, one for each voter, and without a question before a name."""
    return sorted(
        sorted(election.names[c].split(": ")[-1].casefold() for c in election.ballot(row))
        for row in range(election.num_ballots)
        for _ in range(election.weights[row])
    )


def suggestions(text):
    """The options of each suggestion that comes with its values."""
    for flags in re.findall(r"give (--[a-z-]+ (?!\().+?) \(\w+=[\w=, ]*\)", text):
        words = shlex.split(flags)
        names = (flag[2:].replace("-", "_") for flag in words[::2])
        yield {
            name: next(csv.reader([value])) if OPTIONS[name].takes is NAMES else value
            for name, value in zip(names, words[1::2], strict=True)
        }
    if "--lenient" in text:
        yield {"lenient": True}


def remarks_on(path, **options):
    try:
        file = read_file(path, **options)
    except InputError as error:
        return None, str(error)
    return file, " ".join(file.origin.notes)
