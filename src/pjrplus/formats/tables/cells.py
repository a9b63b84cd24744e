"""The first step: a file to rows of text."""

from pjrplus.errors import InputError
from pjrplus.formats.options import WORKBOOK
from pjrplus.formats.source import Source
from pjrplus.formats.tables.guess.delimiter import detect_delimiter
from pjrplus.formats.tables.layout import Asked, Cells
from pjrplus.formats.tables.workbook import read_sheet
from pjrplus.text import one_space


def read_cells(source: Source, asked: Asked) -> Cells:
    if source.path.suffix.lower() in WORKBOOK:
        return read_sheet(source, asked.sheet)
    source.text = one_space(source.text)
    delimiter = find_delimiter(source, asked)
    return Cells(list(source.rows(delimiter)), source.notes, delimiter, source.ends_mid_line)


def find_delimiter(source: Source, asked: Asked) -> str:
    delimiter = asked.delimiter
    if delimiter is None:
        delimiter = detect_delimiter(source, asked.header_line, asked.choices_column)
    elif delimiter in ("tab", "\\t"):
        delimiter = "\t"
    if len(delimiter) != 1 or delimiter in '"\r\n ':
        raise InputError(f"the delimiter must be one character or 'tab', not {delimiter!r}")
    return delimiter
