"""Advice on a table whose header has further heading lines below it."""

from pjrplus.formats.source import Row, advice
from pjrplus.formats.tables.guess.words import MARKS, YES, is_missing

# Headings lie within this many rows of the top, and this many more show where the marks are.
TOP_ROWS, SAMPLE_ROWS = 10, 200


def heading_advice(rows: list[Row]) -> str:
    """The sentence that says where the header and the ballots seem to be, if lines lie between."""
    rows = [row for row in rows[:SAMPLE_ROWS] if any(row[1])]
    width = max((len(cells) for _, cells in rows), default=0)
    lines = [line for line, _ in rows]
    padded = [(cells + [""] * width)[:width] for _, cells in rows]
    ballots = padded[min(TOP_ROWS, len(rows) // 2) :]
    below = [set(map(str.casefold, column)) for column in zip(*ballots, strict=True)]
    marked = [at for at, values in enumerate(below) if values <= MARKS and values & YES]
    texts = [{cells[at] for at in marked if _is_text(cells[at])} for cells in padded[:TOP_ROWS]]
    if len(marked) < 2 or len(max(texts, key=len)) < 2:
        return ""
    header = texts.index(max(texts, key=len))

    def is_heading(at: int) -> bool:
        cells = padded[at]
        if any(cells[column] and not _is_text(cells[column]) for column in marked):
            return False
        names = [
            cell for cell, name in zip(cells, padded[header], strict=True) if cell and not name
        ]
        return bool(texts[at] or (names and not any(map(str.isdigit, "".join(names)))))

    first = next((at for at in range(header + 1, len(texts)) if not is_heading(at)), header + 1)
    if first == header + 1:
        return ""
    flags = advice(header_line=lines[header], data_line=lines[first])
    return f"If the header is line {lines[header]} and the ballots start later, give {flags}"


def _is_text(cell: str) -> bool:
    return cell.casefold() not in MARKS and not is_missing(cell)
