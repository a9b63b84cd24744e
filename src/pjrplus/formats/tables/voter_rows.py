"""Refuse a table in which a row is not one voter's whole ballot."""

from pjrplus.formats.source import Row, at_line, option, quoted
from pjrplus.formats.tables.table import Table, plain_name, role_of

PERSONAL = {"name", "votername", "respondent", "email", "emailaddress", "username"}


def check_rows(table: Table, rows: list[Row], label_columns: list[int]) -> None:
    # Otherwise a row that equals the header may be a ballot.
    is_distinct = any(map(role_of, table.header))
    for line, cells in rows:
        repeats_header = is_distinct and cells == table.header
        if repeats_header or cells[0].startswith('{"ImportId"'):
            raise at_line(line, "this row is a further header; leave only the first")
        if any(cells[column].casefold() in ("total", "totals", "sum") for column in label_columns):
            raise at_line(line, "this row is a total, not a ballot; remove it")


def check_voters(table: Table, rows: list[Row], column: int) -> None:
    seen: dict[str, int] = {}
    for line, cells in rows:
        voter = cells[column]
        if voter.casefold() not in ("", "anonymous") and seen.setdefault(voter, line) != line:
            raise at_line(
                line,
                f"voter {quoted(voter)} is also on line {seen[voter]}, but a row must be a whole "
                f"ballot; if ids may repeat, put {quoted(table.header[column])} in "
                f"{option('ignore_columns')}",
            )


def is_personal(header: str) -> bool:
    return plain_name(header) in PERSONAL
