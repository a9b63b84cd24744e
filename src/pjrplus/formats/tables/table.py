"""Find the table in a CSV or TSV file: its delimiter, its header, and what each column is for."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from itertools import dropwhile, islice

from pjrplus.errors import InputError
from pjrplus.formats.source import Row, Source, at_line, option, quoted

DELIMITERS = (",", ";", "\t", "|")
SAMPLE_ROWS = 200


def _spellings(number: int) -> set[str]:
    """As spreadsheets and NumPy write it. 1.000 is left out, as it may be a thousand."""
    forms = [f"{number:.{digits}f}" for digits in (0, 1, 2, 6)]
    forms += [f"{number:.{digits}e}" for digits in (0, 1, 2, 6, 18)]
    return {form.replace(".", mark) for form in forms for mark in ".,"}


YES = _spellings(1) | {"true", "yes", "y", "x", "✓", "✔"}
NO = _spellings(0) | {"false", "no", "n"}
MARKS = YES | NO | {""}

# Headers that say what a column is for, compared by `role_of`.
ROLES = {
    "voter": "voter voters voterid voterno id ballotid respondentid responseid unnamed0",
    "weight": "weight weights voterweight count multiplicity stake stakes",
    "choices": "choices choice votes vote approvals approved approves ballot candidates",
    "other": "name votername respondent timestamp email emailaddress username starttime "
    "completiontime lastmodifiedtime date comment comments note notes remark remarks",
}
ROLE_OF_NAME = {name: role for role, names in ROLES.items() for name in names.split()}


def plain_name(header: str) -> str:
    return re.sub(r"[\s_.:#-]", "", header.casefold())


def role_of(header: str) -> str | None:
    return ROLE_OF_NAME.get(plain_name(header))


@dataclass(frozen=True)
class Table:
    delimiter: str
    header_line: int
    header: list[str]
    rows: list[Row]  # each is blank (no cells), or exactly as wide as the header


def find_table(
    source: Source, delimiter: str | None, header_line: int | None, choices_column: str | None
) -> Table:
    if delimiter is None:
        delimiter = _detect_delimiter(source, header_line, choices_column)
    elif delimiter in ("tab", "\\t"):
        delimiter = "\t"
    if len(delimiter) != 1 or delimiter in '"\r\n ':
        raise InputError(f"the delimiter must be one character or 'tab', not {delimiter!r}")
    rows = list(source.rows(delimiter))
    if header_line is None:
        at = _header_position(rows[:SAMPLE_ROWS], choices_column)
        _check_not_a_ballot(rows[at])
        if skipped := [str(line) for line, cells in rows[:at] if any(cells)]:
            source.notes.append(f"line {', '.join(skipped)} above the header is read as a title")
    else:
        at = next((at for at, row in enumerate(rows) if row[0] == header_line and any(row[1])), -1)
        if at < 0:
            raise InputError(f"line {header_line} holds no header")
    line, header = rows[at]
    while not header[-1]:
        header.pop()
    body = rows[at + 1 :]
    while body and not body[-1][1]:
        body.pop()
    if not body:
        raise at_line(line, "there are no ballots below the header")
    return Table(delimiter, line, header, [_fitted(row, len(header)) for row in body])


def _sample(source: Source, delimiter: str, from_line: int) -> list[Row]:
    rows: list[Row] = []
    # The wrong delimiter can make quotes look open. The right one reports that later.
    with suppress(InputError):
        rows.extend(islice(source.rows(delimiter), from_line + SAMPLE_ROWS))
    return [row for row in rows if row[0] >= from_line and any(row[1])]


def _detect_delimiter(source: Source, header_line: int | None, choices_column: str | None) -> str:
    """The one that gives most rows the same width, or one that splits nothing."""
    if declared := re.match(r'"?sep=(.)"?\n', source.text):
        return declared[1]
    # The unit separator stands for "no delimiter": each line is one cell.
    whole_lines = "\x1f"
    scores, is_table, is_even = {}, False, False
    for delimiter in DELIMITERS:
        rows = _sample(source, delimiter, header_line or 1)
        width, count = _usual_width(rows)
        if width > 1:
            knows_a_name = any(role_of(cell) for _, cells in rows[:5] for cell in cells)
            has_marks = any(cell.casefold() in YES for _, cells in rows for cell in cells)
            scores[delimiter] = (count, knows_a_name, has_marks)
            body = list(dropwhile(lambda cells: len(cells) == 1, (cells for _, cells in rows)))
            is_even |= len(body) > 1 and all(len(cells) > 1 for cells in body)
            is_table |= _has_header(body)
    for _, (text,) in _sample(source, whole_lines, header_line or 1)[: 1 if header_line else 3]:
        is_question = text.endswith("?") and not is_even and set(text).isdisjoint(DELIMITERS)
        if text == choices_column or (
            not is_table and (is_question or _names_choices(text, choices_column))
        ):
            return whole_lines
    if not scores:
        # A header with delimiters over rows of uneven width is a broken table, not one column.
        first = _sample(source, whole_lines, header_line or 1)[:1]
        unquoted = source.text.split("\n")[first[0][0] - 1] if first else ""
        found = [delimiter for delimiter in DELIMITERS if delimiter in unquoted]
        return found[0] if found else whole_lines
    best = [delimiter for delimiter in scores if scores[delimiter] == max(scores.values())]
    if source.path.suffix.lower() == ".tsv" and "\t" in best:
        return "\t"
    if len(best) > 1:
        shown = " or ".join(map(repr, best))
        raise InputError(f"the delimiter could be {shown}; give {option('delimiter')}")
    return best[0]


def _has_header(rows: list[list[str]]) -> bool:
    """Whether the first row plainly heads the rest. Then a line such as "Vote" above is a title."""
    if len(rows) < 2 or len(rows[0]) > len(rows[1]) or set(map(str.casefold, rows[0])) & (YES | NO):
        return False
    cells = [cell.casefold() for row in rows[1:] for cell in row]
    return any(map(role_of, rows[0])) or 2 * sum(cell in MARKS for cell in cells) > len(cells)


def _names_choices(cell: str, choices_column: str | None) -> bool:
    return cell == choices_column if choices_column else role_of(cell) == "choices"


def _usual_width(rows: list[Row]) -> tuple[int, int]:
    """The commonest width of the rows that hold anything, the widest of equals, and its count."""
    widths = Counter(len(cells) for _, cells in rows if any(cells))
    return max(widths.items(), key=lambda item: item[::-1], default=(0, 0))


def _header_position(rows: list[Row], choices_column: str | None) -> int:
    """A title is a row that fills one cell, or that is too narrow to head the table."""
    width, _ = _usual_width(rows)
    filled = [at for at, (_, cells) in enumerate(rows) if any(cells)]
    if not filled:
        raise InputError("there is no header")
    full = next(rows[at][1] for at in filled if len(rows[at][1]) == width)
    for at in filled[:10]:
        cells = rows[at][1]
        if width == len(cells) == 1:
            if _names_choices(cells[0], choices_column):
                return at
        elif sum(map(bool, cells)) > 1 and (len(cells) >= width or _heads_wider_rows(cells, full)):
            below = [rows[later] for later in filled if later > at]
            if not _is_wide_title(rows[at], below):
                return at
    questions = (at for at in filled[:3] if width == 1 and rows[at][1][0].endswith("?"))
    return next(questions, filled[0])


def _is_wide_title(row: Row, below: list[Row]) -> bool:
    """A title with delimiters in it can be as wide as the table. Then a header follows it."""
    line, cells = row
    at = next((at for at, (_, other) in enumerate(below[:10]) if len(other) > 1), None)
    next_line, names = (0, []) if at is None else below[at]
    if at is None or any(name.casefold() in MARKS or name[0] in "+-.0123456789" for name in names):
        return False
    rest = {cell.casefold() for _, other in below[at + 1 :] for cell in other}
    own_roles, roles = (sum(map(bool, map(role_of, part))) for part in (cells, names))
    if (rest <= MARKS and rest & YES) or roles > max(1, own_roles) or (roles and at > 0):
        return True
    if roles and roles >= own_roles:
        raise InputError(
            f"the header could be line {line} or line {next_line}; give {option('header_line')}"
        )
    return False


def _heads_wider_rows(cells: list[str], first_full_row: list[str]) -> bool:
    """Tell a header over rows that are too long from a title with a delimiter in it."""
    marks = sum(cell.casefold() in MARKS for cell in first_full_row)
    return (
        any(role_of(cell) in ("voter", "weight") for cell in cells)
        or 2 * marks > len(first_full_row)
        or (len(cells) + 1 == len(first_full_row) and not first_full_row[-1])
    )


def _check_not_a_ballot(row: Row) -> None:
    line, cells = row
    marks = {cell.casefold() for cell in cells if cell}
    if any(marks <= pair for pair in ({"0", "1"}, {"true", "false"}, {"yes", "no"}, {"x"})):
        raise at_line(
            line,
            "this looks like a ballot, not a header of candidates' names; "
            f"add a header, or give {option('header_line')}",
        )


def _fitted(row: Row, width: int) -> Row:
    line, cells = row
    if not any(cells):
        return line, [""] * width if cells else []
    if len(cells) < width:
        raise at_line(line, f"{len(cells)} cells under a header of {width}; is the file truncated?")
    for cell in filter(None, cells[width:]):
        raise at_line(
            line,
            f"{quoted(cell)} has no header above it; quote cells that hold the delimiter, "
            f"or give {option('delimiter')} or {option('header_line')}",
        )
    return line, cells[:width]
