"""The marks and the headers that have a known meaning."""

import re
from collections.abc import Callable
from enum import Enum, auto
from fnmatch import fnmatchcase
from functools import cache

from pjrplus.text import folded, is_among


def _spellings(number: int) -> set[str]:
    """As spreadsheets and NumPy write it. 1.000 is left out, as it may be a thousand."""
    forms = [f"{number:.{digits}f}" for digits in (0, 1, 2, 6)]
    forms += [f"{number:.{digits}e}" for digits in (0, 1, 2, 6, 18)]
    return {form.replace(".", mark) for form in forms for mark in ".,"}


YES = _spellings(1) | {"true", "yes", "y", "x", "✓", "✔"}
NO = _spellings(0) | {"false", "no", "n"}
MARKS = YES | NO | {""}
# What R, pandas, databases and counting machines write for no answer.
_MISSING = re.compile(r"NA|#?N/A|n/a|nan|NaN|NULL|null|(?i:(under|over)[ -]?vote)")
is_missing = _MISSING.fullmatch


class Role(Enum):
    """What a column is for. The first five can be named by an option such as `voter_column`."""

    VOTER = auto()
    WEIGHT = auto()
    CHOICES = auto()
    CANDIDATE = auto()
    VALUE = auto()
    VOTES = auto()  # as `columns` or a survey's header says
    IGNORED = auto()  # as an option or its header says
    PASSED_OVER = auto()  # in favour of other columns, though it may hold votes
    MARKS = auto()  # by its cells alone
    TEXT = auto()  # by its cells alone


# Headers that say what a column is for, compared by `role_of`.
ROLES = {
    Role.VOTER: "voter voters voterid voterno id ballotid respondentid responseid unnamed0",
    Role.WEIGHT: "weight weights voterweight count multiplicity stake stakes",
    Role.CHOICES: "choices choice votes vote approvals approved approves ballot candidates",
    Role.IGNORED: "name votername respondent timestamp email emailaddress username starttime "
    "completiontime lastmodifiedtime date comment comments note notes remark remarks",
}
VOTER_OR_WEIGHT = (Role.VOTER, Role.WEIGHT)
ROLE_OF_NAME = {name: role for role, names in ROLES.items() for name in names.split()}


# Weaker hints than the roles above. Most only word a remedy or a note.
ASSENT = YES | {"ok", "agree", "approve", "approved", "for", "support", "like", "aye", "ja", "oui"}
PERSONAL = {"name", "votername", "respondent", "email", "emailaddress", "username"}
WHO = PERSONAL | {"who", "participant", "person", "user", "userid", "member", "judge", "reviewer"}
WHAT = {"candidate", "candidateid", "commentid", "item", "option", "project", "proposal", "choice"}
RANKS_OR_POINTS = re.compile(r"\b(rank(s|ed|ing|ings)?|points|scores?|order of preference)\b", re.I)
NOT_APPROVALS = "ranked and points ballots are not approvals"
COMMENTS = re.compile("comment|note|remark", re.I)
CHOICE_WORD = re.compile("choice|pick|selection", re.I)
NUMBER = re.compile(r"[-+]?[0-9][0-9.,]*")
TALLY = re.compile(r"[0-9][0-9.,:]*")
TOTAL = re.compile(r"(grand |sub-?)?(totals?|sum)( (of )?(votes|voters|weights?))?:?", re.I)
# A column of votes, or one that sorts the rows, has at most this many different values.
FEW_VALUES = 6


def approval_test(approve: list[str] | None) -> Callable[[str], bool]:
    if approve is None:
        return cache(lambda cell: cell.casefold() in YES)
    numbers = filter(is_among(approve), "01")
    return is_among([*approve, *(form for number in numbers for form in _spellings(int(number)))])


def is_mark(cell: str) -> bool:
    return cell.casefold() in MARKS


def matches(header: str, pattern: str) -> bool:
    """In any case. A name such as "Board [Ash]" matches itself, though it looks like a pattern."""
    return folded(header) == folded(pattern) or fnmatchcase(folded(header), folded(pattern))


def plain_name(header: str) -> str:
    return re.sub(r"[\s_.:#-]", "", header.casefold())


def role_of(header: str) -> Role | None:
    return ROLE_OF_NAME.get(plain_name(header))


def role_at(header: list[str], at: int) -> Role | None:
    """pandas and R write their row labels under an empty first header."""
    return Role.VOTER if at == 0 and not header[0] else role_of(header[at])


def is_about_voters(header: str) -> bool:
    """Such as Polis' participant, group-id and n-votes."""
    return plain_name(header) in WHO or bool(re.search(r"^n[-_]|[-_ ]id$", header.casefold()))
