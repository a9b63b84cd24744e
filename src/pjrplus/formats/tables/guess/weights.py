"""A weight, as a spreadsheet of any country writes it."""

import re
from contextlib import suppress

import numpy as np

from pjrplus.exact import Number, to_weight
from pjrplus.formats.advice import Refusal
from pjrplus.formats.source import at_line
from pjrplus.formats.tables.layout import Layout, StoredNumber
from pjrplus.text import quoted

# As in 2,5 and 1.234.567.
POINT_IS_NO_DECIMAL = re.compile(r",[0-9]*$|\.[0-9]*\.")


def read_weights(layout: Layout, at: int, decimal: str | None) -> list[Number]:
    """In a long table, a voter's later rows may leave the weight out."""
    table, column = layout.table, layout.table.columns[at]
    digits = "".join(column.texts)
    if digits.isascii() and digits.isdigit() and column.is_full():
        with suppress(OverflowError, ValueError):
            return np.fromiter(map(int, column.texts), np.int64)[column.codes].tolist()
    texts = list(column)
    if layout.name == "long":
        first_texts: dict[str, str] = {}
        for row, voter in enumerate(table.columns[layout.voter or 0]):
            first = first_texts.setdefault(voter, texts[row])
            texts[row] = texts[row] or first
    is_plain = table.cells.delimiter == "," and not any(map(POINT_IS_NO_DECIMAL.search, texts))
    rows = zip(texts, table.lines.tolist(), strict=True)
    return [read_weight(text, line, decimal, is_plain) for text, line in rows]


def read_weight(text: str, line: int, decimal: str | None, is_plain_csv: bool) -> Number:
    """Read 1.5, 1,5, 1,234.5, 1.234,5 or 1 234. Whether 1,234 is above 2 is not guessed."""
    decimal = "." if isinstance(text, StoredNumber) else decimal
    number = re.sub(r"(?<=[0-9])[\s'\u2019](?=[0-9]{3}\b)", "", text)
    if decimal is None:
        marks = re.findall(r"[.,]", number)
        is_sure = marks == ["."] and is_plain_csv
        if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", number) and not is_sure:
            seen = f"weight {quoted(text)} could have decimals or thousands"
            raise Refusal(f"line {line}: {seen}", see=["decimal"])
        decimal = marks[-1] if marks else "."
        if marks.count(decimal) > 1:
            decimal = "," if decimal == "." else "."
    grouping = "," if decimal == "." else "."
    if re.fullmatch(rf"[0-9]{{1,3}}([{grouping}][0-9]{{3}})+([{decimal}][0-9]*)?", number):
        number = number.replace(grouping, "")
    if grouping in number:
        raise at_line(line, f"cannot read the weight {quoted(text)}")
    return to_weight(number.replace(decimal, "."), f"line {line}: the weight")
