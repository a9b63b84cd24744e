"""CSV and TSV: a matrix of marks, or a form export with one column of choices."""

import re
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from pjrplus.errors import InputError, unknown
from pjrplus.exact import to_weight
from pjrplus.formats.ballot_box import BallotBox
from pjrplus.formats.source import ElectionFile, Row, Source, at_line, option, quoted
from pjrplus.formats.tables.choices import read_choices
from pjrplus.formats.tables.table import MARKS, NO, YES, Table, find_table, plain_name, role_of
from pjrplus.formats.tables.voter_rows import check_rows, check_voters, is_personal
from pjrplus.limits import check_limit

RANKS_OR_POINTS = re.compile(r"\b(rank(s|ed|ing|ings)?|points|scores?|order of preference)\b", re.I)


def read_spreadsheet(
    source: Source,
    delimiter: str | None = None,
    header_line: int | None = None,
    voter_column: str | None = None,
    weight_column: str | None = None,
    choices_column: str | None = None,
    ignore_columns: Sequence[str] = (),
    choice_separator: str | None = None,
    candidates: list[str] | None = None,
    blank_rows: str | None = None,
    decimal: str | None = None,
) -> ElectionFile:
    if blank_rows not in (None, "keep", "skip"):
        raise unknown("blank_rows", blank_rows, ["keep", "skip"])
    if decimal not in (None, ".", ","):
        raise unknown("decimal mark", decimal, ["'.'", "','"])
    table = find_table(source, delimiter, header_line, choices_column)
    given = [(voter_column, "voter"), (weight_column, "weight"), (choices_column, "choices")]
    columns = _assign_roles(source, table, given + [(name, "other") for name in ignore_columns])
    rows = _ballot_rows(source, table, columns, blank_rows)
    people = [
        column
        for column in columns["other"]
        if is_personal(table.header[column]) and table.header[column] not in ignore_columns
    ]
    check_rows(table, rows, columns["voter"] + people)
    for column in columns["voter"]:
        check_voters(table, rows, column)
    if columns["choices"]:
        cells = [(line, row[columns["choices"][0]]) for line, row in rows]
        box = read_choices(source, cells, choice_separator, candidates)
        if header_line is None and len(table.header) == 1:
            _check_lone_header(source, table, box, choices_column)
        # Names may repeat, but with one choice a row that points to a row for each approval.
        if not columns["voter"] and len(box.indices) <= len(rows):
            for column in people:
                check_voters(table, rows, column)
    elif candidates is not None or choice_separator is not None:
        raise InputError("candidates and choice_separator apply to a form export, not to a matrix")
    else:
        box = _read_matrix(source, table, rows, columns["candidate"])
    weights = None
    for column in columns["weight"]:
        weights = [_weight(row[column], line, decimal, table.delimiter) for line, row in rows]
        if weight_column is None and set(weights) == {0, 1}:
            name = quoted(table.header[column])
            source.notes.append(f"column {name} is read as weights, so rows with 0 do not count")
    return ElectionFile(box.election(weights), source.notes)


def _assign_roles(
    source: Source, table: Table, given: list[tuple[str | None, str]]
) -> dict[str, list[int]]:
    """Sort the columns into voter, weight, choices, candidate and other."""
    header = table.header
    check_limit("candidates", len(header))
    for name, count in Counter(filter(None, header)).items():
        if count > 1:
            raise at_line(table.header_line, f"the header names {quoted(name)} twice")
    chosen = {name: role for name, role in given if name is not None}
    for name in sorted(chosen.keys() - set(header)):
        raise at_line(table.header_line, unknown("column", name, header))
    columns: dict[str, list[int]] = {
        role: [] for role in ("voter", "weight", "choices", "candidate", "text", "other")
    }
    for column, name in enumerate(header):
        values = {cells[column].casefold() for _, cells in table.rows if cells}
        role = chosen.get(name) or _guess_role(name, values, column)
        if role == "unnamed":
            raise at_line(table.header_line, f"column {column + 1} has no name")
        is_numeric = all(value[:1].isdigit() for value in values)
        if name not in chosen and plain_name(name) == "voters" and is_numeric:
            raise at_line(
                table.header_line,
                f"column {quoted(name)} could hold ids or counts; "
                f"give {option('voter_column')} or {option('weight_column')}",
            )
        if name not in chosen and role != "other" and role in chosen.values():
            role = "text"
        columns[role].append(column)
    for role in ("weight", "choices"):
        if len(columns[role]) > 1:
            raise _which_column(table, columns[role], role)
    _settle_layout(source, table, columns, explicit="choices" in chosen.values())
    for name in (header[column] for column in columns["choices"] + columns["text"]):
        if name not in chosen and RANKS_OR_POINTS.search(name):
            raise at_line(
                table.header_line,
                f"column {quoted(name)}: ranked and points ballots are not approvals; "
                f"if it is neither, give {option('choices_column')} or {option('ignore_columns')}",
            )
    return columns


def _guess_role(name: str, values: set[str], column: int) -> str:
    if not name:
        # pandas and R write their row labels under an empty first header.
        return "other" if values <= {""} else "voter" if column == 0 else "unnamed"
    role = role_of(name)
    if role == "other" and values <= MARKS and any(values):
        return "candidate"
    return role or ("candidate" if values <= MARKS else "text")


def _settle_layout(
    source: Source, table: Table, columns: dict[str, list[int]], explicit: bool
) -> None:
    """Decide between a matrix and a form export, or say why that cannot be done."""
    text, marked = columns["text"], columns["candidate"]
    has_marks = any(cells[column] for _, cells in table.rows if cells for column in marked)
    if columns["choices"]:
        if has_marks and not explicit:
            name = quoted(table.header[columns["choices"][0]])
            raise at_line(
                table.header_line,
                f"there are columns of marks, and a column {name} that may list choices; "
                f"give {option('choices_column')} or {option('ignore_columns')}",
            )
        if unused := [table.header[column] for column in sorted(text + marked)]:
            source.notes.append(f"these columns are not used: {', '.join(unused)}")
    elif len(text) == 1 and not has_marks:
        columns["choices"] = text
    elif text:
        line, value = next(
            (line, cells[text[0]])
            for line, cells in table.rows
            if cells and cells[text[0]].casefold() not in MARKS
        )
        is_number = re.fullmatch(r"[-+]?[0-9][0-9.,]*", value)
        raise at_line(
            line,
            f"column {quoted(table.header[text[0]])} holds {quoted(value)}, which is not 1/0, "
            "TRUE/FALSE, yes/no or x/blank"
            + ("; ranked and points ballots are not approvals" if is_number else "")
            + f". If it is no candidate, give {option('voter_column')}, {option('weight_column')}, "
            f"{option('choices_column')} or {option('ignore_columns')}",
        )


def _which_column(table: Table, columns: list[int], role: str) -> InputError:
    names = " or ".join(quoted(table.header[column]) for column in columns)
    return at_line(
        table.header_line, f"the {role} could be {names}; give {option(role + '_column')}"
    )


def _ballot_rows(
    source: Source, table: Table, columns: dict[str, list[int]], blank_rows: str | None
) -> list[Row]:
    """Settle whether each row with nothing in it is an empty ballot, or padding."""
    width = len(table.header)
    filled = [row for row in table.rows if any(row[1])]
    # Where every voter leaves a trace, a row with none is no voter.
    traced = any(
        all(cells[column] for _, cells in filled)
        for role in ("voter", "weight", "other")
        for column in columns[role]
    ) or any(
        cells[column].casefold() in NO for _, cells in filled for column in columns["candidate"]
    )
    last = filled[-1][0] if filled else 0
    rows, skipped = [], []
    for line, cells in table.rows:
        if any(cells) or (blank_rows == "keep" and (cells or width == 1)):
            rows.append((line, cells or [""]))
        elif blank_rows == "skip" or traced or (not cells and width > 1):
            skipped += [str(line)] if cells and not blank_rows else []
        elif cells and (line < last or width == 1):
            rows.append((line, cells))
        else:
            raise at_line(
                line,
                "this blank row could be an empty ballot, which counts in n, or padding; "
                f"give {option('blank_rows')} keep or skip",
            )
    if skipped:
        shown = ", ".join(skipped[:10]) + (", ..." if skipped[10:] else "")
        source.notes.append(
            f"blank rows are left out (line {shown}); {option('blank_rows')} keep counts them"
        )
    return rows


def _check_lone_header(source: Source, table: Table, box: BallotBox, named: str | None) -> None:
    """In a single column, only its words tell a header from a ballot."""
    (header,) = table.header
    if role_of(header) or header == named or header.endswith("?"):
        return
    if any(part.strip() in box.column_of for part in re.split("[;,|]", header)):
        raise at_line(
            table.header_line,
            f"this looks like a ballot; add a header, or give {option('header_line')}",
        )
    source.notes.append(f"line {table.header_line}, {quoted(header)}, is read as the header")


def _read_matrix(source: Source, table: Table, rows: list[Row], columns: list[int]) -> BallotBox:
    box = BallotBox(table.header[column] for column in columns)
    for line, cells in rows:
        box.add(
            line, (table.header[column] for column in columns if cells[column].casefold() in YES)
        )
    blanks = [(line, column) for line, cells in rows for column in columns if not cells[column]]
    if blanks and any(cells[column].casefold() in NO for _, cells in rows for column in columns):
        if source.ends_mid_line and blanks == [(rows[-1][0], len(table.header) - 1)]:
            raise at_line(rows[-1][0], "the last cell is missing; is the file truncated?")
        source.notes.append(f"blank cells count as not approved (first on line {blanks[0][0]})")
    return box


def _weight(text: str, line: int, decimal: str | None, delimiter: str) -> int | Fraction:
    """Read 1.5, 1,5, 1,234.5, 1.234,5 or 1 234. Whether 1,234 is above 2 is not guessed."""
    number = re.sub(r"(?<=[0-9])[\s'\u2019](?=[0-9]{3}\b)", "", text)
    if decimal is None:
        marks = re.findall(r"[.,]", number)
        plain_csv = marks == ["."] and delimiter == ","
        if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", number) and not plain_csv:
            raise at_line(
                line,
                f"weight {quoted(text)} could have decimals or thousands; give {option('decimal')}",
            )
        decimal = marks[-1] if marks else "."
        if marks.count(decimal) > 1:
            decimal = "," if decimal == "." else "."
    grouping = "," if decimal == "." else "."
    if re.fullmatch(rf"[0-9]{{1,3}}([{grouping}][0-9]{{3}})+([{decimal}][0-9]*)?", number):
        number = number.replace(grouping, "")
    if grouping in number:
        raise at_line(line, f"cannot read the weight {quoted(text)}")
    return to_weight(number.replace(decimal, "."), f"line {line}: the weight")
