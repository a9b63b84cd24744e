"""Collects a file's ballots in sparse form as they are read."""

from array import array
from collections.abc import Iterable
from typing import Any

import numpy as np

from pjrplus.election import Election, from_columns
from pjrplus.formats.source import at_line
from pjrplus.limits import check_limit
from pjrplus.text import quoted


class BallotBox:
    def __init__(self, labels: Iterable[str]) -> None:
        self.labels = tuple(labels)
        check_limit("candidates", len(self.labels))
        self.column_of = {label: column for column, label in enumerate(self.labels)}
        self.indptr, self.indices = array("I", [0]), array("I")

    def add(self, line: int, labels: Iterable[str]) -> int:
        """Return the ballot's size. A candidate who is named twice counts once."""
        try:
            columns = sorted(set(map(self.column_of.__getitem__, labels)))
        except KeyError as error:
            raise at_line(line, f"a vote for unknown candidate {quoted(error.args[0])}") from None
        check_limit("ballots", len(self.indptr))
        check_limit("approvals", len(self.indices) + len(columns))
        self.indices.extend(columns)
        self.indptr.append(len(self.indices))
        return len(columns)

    def election(self, weights: Iterable[Any] | None = None) -> Election:
        return from_columns(np.asarray(self.indptr), np.asarray(self.indices), self.labels, weights)
