"""A sheet of an `.xlsx` workbook as rows of text, through openpyxl."""

import io
import re
import warnings
import zipfile
from typing import Any

from pjrplus.errors import InputError, located, unknown
from pjrplus.formats.source import Row, Source, at_line, option
from pjrplus.limits import check_limit
from pjrplus.text import folded, listed, one_space, quoted

EXCEL_ROWS = 2**20


def read_sheet(source: Source, wanted: str | int | None) -> list[Row]:
    data = source.read_bytes()
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        with located("unpacked"):
            check_limit("bytes", sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings(action="ignore"):
            sheet = _choose(source, _sheets(data, stored_values=True), wanted)
            rows = _rows(sheet)
            if _has_formulas(archive):
                written = next(s for s in _sheets(data, False) if s.title == sheet.title)
                _check_stored(sheet, written)
    except (InputError, MemoryError):
        raise
    except Exception as error:
        # openpyxl passes on whatever a damaged part makes its parsers raise.
        raise InputError(f"this is no .xlsx workbook, or is damaged or locked: {error}") from None
    return rows


def _sheets(data: bytes, stored_values: bool) -> list[Any]:
    from openpyxl import load_workbook

    sheets = load_workbook(io.BytesIO(data), read_only=True, data_only=stored_values).worksheets
    for sheet in sheets:
        # The size that a sheet states is often wrong, and would cut or pad it.
        sheet.reset_dimensions()
    return sheets


def _choose(source: Source, sheets: list[Any], wanted: str | int | None) -> Any:
    if wanted is None:
        filled = [sheet for sheet in sheets if next(sheet.values, None) is not None]
        if not filled:
            raise InputError("the workbook is empty")
        first, *others = sorted(filled, key=lambda sheet: sheet.sheet_state != "visible")
        if others:
            source.notes.append(
                f"the sheet {quoted(first.title)} is read, and not "
                f"{listed(sheet.title for sheet in others)}; {option('sheet')} chooses another"
            )
        return first
    by_number = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    by_key = by_number | {folded(sheet.title): sheet for sheet in sheets}
    if folded(str(wanted)) not in by_key:
        raise unknown("sheet", wanted, [sheet.title for sheet in sheets])
    return by_key[folded(str(wanted))]


def _rows(sheet: Any) -> list[Row]:
    rows, width, seen = list[Row](), 0, 0
    for line, values in enumerate(sheet.values, 1):
        if line > EXCEL_ROWS:
            raise InputError(f"the sheet is over the limit of {EXCEL_ROWS:,} rows")
        cells = ["" if value is None else _text(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        rows.append((line, cells))
        width, seen = max(width, len(cells)), seen + len(values)
        check_limit("workbook cells", max(seen, line * width))
    while rows and not rows[-1][1]:
        rows.pop()
    for _, cells in rows:
        cells += [""] * (width - len(cells))
    return rows


def _text(value: object) -> str:
    whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return one_space(f"{value:.0f}" if whole else str(value)).strip()


def _has_formulas(archive: zipfile.ZipFile) -> bool:
    """It spares most workbooks a second reading."""
    for name in (name for name in archive.namelist() if "sheet" in name):
        with archive.open(name) as part:
            last = b""
            while chunk := part.read(2**20):
                if re.search(rb"[/:]f>", last + chunk):
                    return True
                last = chunk[-2:]
    return False


def _check_stored(stored: Any, written: Any) -> None:
    """A formula that no program has computed would read as a blank."""
    for values, formulas in zip(stored.rows, written.rows, strict=True):
        for value, formula in zip(values, formulas, strict=True):
            if formula.data_type == "f" and value.value is None and value.data_type == "n":
                raise at_line(
                    formula.row,
                    f"the formula in {formula.coordinate} has no stored value; "
                    "open the workbook in a spreadsheet program, and save it",
                )
