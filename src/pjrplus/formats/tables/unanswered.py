"""Rows with no answer. They may be real empty ballots, or people who never saw the question."""

from collections.abc import Collection

from pjrplus.formats.source import advice
from pjrplus.formats.tables.layout import Layout, Table


def unanswered_lines(layout: Layout) -> tuple[set[int], int]:
    """The lines of the voters whose vote cells are all empty, and how many voters those are."""

    def is_answered(cells: list[str]) -> bool:
        if layout.name == "matrix":
            return any(cells[at] for at in layout.votes)
        named = any(layout.named[cells[at]] for at in layout.votes)
        return named and (layout.value is None or bool(cells[layout.value]))

    rows = layout.table.rows
    if layout.name != "long":
        lines = {line for line, cells in rows if not is_answered(cells)}
        return lines, len(lines)
    voter = layout.voter or 0
    answered = {cells[voter] for _, cells in rows if is_answered(cells)}
    silent = {cells[voter] for _, cells in rows} - answered - {""}
    return {line for line, cells in rows if cells[voter] in silent}, len(silent)


def settle_unanswered(
    table: Table, lines: Collection[int], voters: int, choice: str | None
) -> None:
    if choice == "skip":
        table.leave_out(lines, "unanswered")
    elif voters and not choice:
        table.note(
            f"{voters} of the voters gave no answer (first on line {min(lines)}), and count in n. "
            f"If they never saw the question, give {advice(unanswered='skip')}"
        )
