"""From a file to an election."""

from pjrplus.formats.reading import READERS, read_election, read_file

__all__ = ["READERS", "read_election", "read_file"]
