"""The one place where bytes become text and rows."""

import codecs
import csv
import io
import re
import shlex
import unicodedata
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from pjrplus.errors import InputError
from pjrplus.limits import check_limit
from pjrplus.text import quoted

Row = tuple[int, list[str]]
Header = dict[str, tuple[int, str]]  # what a file says of itself: each key's line and value

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def at_line(line: int, problem: object) -> InputError:
    return InputError(f"line {line}: {problem}")


def option(name: str) -> str:
    """An option as the command spells it, and as Python and the config do."""
    return f"--{name.replace('_', '-')} ({name}=)"


def advice(**options: int | str | list[str] | dict[str, list[str]]) -> str:
    """Options with their values, ready for a command line."""

    def spelt(value: object) -> str:
        if not isinstance(value, list):
            return str(value)
        csv.writer(text := io.StringIO(), lineterminator="").writerow(value)
        return text.getvalue()

    words = []
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        if isinstance(value, dict):
            words += [word for key in value for word in (flag, f"{key}={spelt(value[key])}")]
        else:
            words += [flag, spelt(value)]
    return f"{shlex.join(words)} ({', '.join(f'{name}=' for name in options)})"


def whole_number(text: str, line: int, what: str) -> int:
    if not re.fullmatch(r"[0-9]{1,4000}", text := text.strip()):
        raise at_line(line, f"{what} must be a whole number, not {quoted(text)}")
    return int(text)


def stated(header: Header, key: str) -> int | None:
    return whole_number(header[key][1], header[key][0], key) if key in header else None


class Source:
    """A file's text, with \\n for every line end, and the notes made while reading it."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path, self.encoding = path, encoding
        self.notes: list[str] = []

    def read_bytes(self) -> bytes:
        try:
            check_limit("bytes", self.path.stat().st_size)
            return self.path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot read the file: {error.strerror}") from None

    @cached_property
    def text(self) -> str:
        text = self._decode(self.read_bytes()).lstrip("\ufeff").rstrip("\x1a")
        # macOS may save an accent apart from its letter.
        text = unicodedata.normalize("NFC", text)
        if "\0" in text:
            raise InputError(
                f"this is not a text file; save it as text or give {option('encoding')}"
            )
        if not text.strip():
            raise InputError("the file is empty")
        return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text

    def overlook(self, lenient: bool, line: int, problem: str, cause: str) -> None:
        """A fault that `lenient` turns into a note."""
        if not lenient:
            raise at_line(line, f"{problem}; {cause} If it is whole, give {option('lenient')}")
        self.notes.append(f"line {line}: {problem}")

    def check_count(self, lenient: bool, header: Header, key: str, found: int) -> None:
        if (count := stated(header, key)) not in (None, found):
            problem = f"{key} is {count}, but the file holds {found}"
            self.overlook(lenient, header[key][0], problem, "is it truncated?")

    @property
    def ends_mid_line(self) -> bool:
        return not self.text.endswith("\n")

    def rows(self, delimiter: str) -> Iterator[Row]:
        """(line number, trimmed cells). A blank line has no cells, and `""` has one."""
        # A quote that is never closed swallows this extra line, and is found by that.
        reader = csv.reader(
            io.StringIO(self.text.rstrip("\n") + "\n\0"), delimiter=delimiter, skipinitialspace=True
        )
        lines, line = self.text.split("\n"), 1
        try:
            for cells in reader:
                if cells == ["\0"]:
                    return
                if cells and cells[-1].endswith("\0"):
                    raise at_line(line, "a quote is never closed; is the file truncated?")
                blank = len(cells) == 1 and not lines[line - 1].strip()
                yield line, [] if blank else [cell.strip() for cell in cells]
                line = reader.line_num + 1
        except csv.Error as error:
            raise at_line(line, f"{error}; is a quote left open?") from None

    def _decode(self, data: bytes) -> str:
        encoding = self.encoding or _evident_encoding(data)
        try:
            return data.decode(encoding or "utf-8")
        except (LookupError, TypeError):
            raise InputError(f"unknown encoding {encoding!r}") from None
        except UnicodeError as error:
            if encoding:
                raise InputError(f"the file is not valid {encoding}: {error}") from None
            # As cp1252, one name could be read in two spellings.
            if isinstance(error, UnicodeDecodeError) and not data.decode(errors="ignore").isascii():
                raise at_line(
                    data.count(b"\n", 0, error.start) + 1,
                    f"not UTF-8, unlike other parts; save it again or give {option('encoding')}",
                ) from None
        try:
            text = data.decode("cp1252")
        except UnicodeError:
            raise InputError(f"neither UTF-8 nor cp1252; give {option('encoding')}") from None
        self.notes.append(
            f"not UTF-8, so read as cp1252; if names look wrong, give {option('encoding')}"
        )
        return text


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: separators, digits and line ends have a zero byte on one side.
    even, odd = data[0:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > 10 * min(even, odd) and 8 * max(even, odd) > len(data[:4000]):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
