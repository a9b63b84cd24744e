"""Tables: CSV files and workbooks."""

from pjrplus.formats.tables.reading import read_table

__all__ = ["read_table"]
