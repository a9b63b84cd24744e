"""A table's column. Every guess sees all of its cells, however many there are."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from pjrplus.exact import Array


class Column(Sequence[str]):
    """Row r holds `texts[codes[r]]`. Each text is in use, and a test runs once for each."""

    def __init__(self, texts: list[str], codes: Array | None = None) -> None:
        self.texts = texts
        self.codes = np.arange(len(texts)) if codes is None else codes

    @staticmethod
    def of(cells: Sequence[str]) -> "Column":
        code_of = {text: code for code, text in enumerate(dict.fromkeys(cells))}
        codes = map(code_of.__getitem__, cells)
        return Column(list(code_of), np.fromiter(codes, np.min_scalar_type(len(code_of))))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: Any) -> Any:
        return self.texts[self.codes[row]]

    def __iter__(self) -> Iterator[str]:
        return map(self.texts.__getitem__, self.codes.tolist())

    def __reduce__(self) -> tuple[Any, ...]:
        """An election holds its voters' ids, and its pickle must not depend on this class."""
        return list, (list(self),)

    @cached_property
    def values(self) -> set[str]:
        """The distinct cells, in lower case."""
        return set(map(str.casefold, self.texts))

    def is_full(self) -> bool:
        return all(self.texts)

    def is_empty(self) -> bool:
        return not (self.is_full() or any(self.texts))

    def has_repeats(self) -> bool:
        return len(set(self.texts)) < len(self)

    def may_hold(self, *parts: str) -> bool:
        """False if no cell, in lower case, contains one. It spares a test of each voter's id."""
        joined = "".join(self.texts).casefold()
        return any(part in joined for part in parts)

    def where(self, test: Callable[[str], object]) -> Array:
        passed = [code for code, text in enumerate(self.texts) if test(text)]
        if len(passed) == 1:
            return self.codes == passed[0]
        flags = np.zeros(len(self.texts), bool)
        flags[passed] = True
        return flags[self.codes]

    def mapped(self, change: Callable[[str], str]) -> "Column":
        return Column(list(map(change, self.texts)), self.codes)

    def only(self, is_kept: Array) -> "Column":
        codes = self.codes[is_kept]
        is_used = np.bincount(codes, minlength=len(self.texts)) > 0
        if not is_used.all():
            codes = (is_used.cumsum() - 1).astype(codes.dtype)[codes]
        return Column(list(compress(self.texts, is_used)), codes)
