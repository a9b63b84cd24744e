"""What each column is for, and so which layout the table has."""

from collections import Counter, defaultdict

from pjrplus.errors import InputError, unknown
from pjrplus.formats.source import advice, at_line, option
from pjrplus.formats.tables.guess.rows import drop_total
from pjrplus.formats.tables.guess.stacked import mark_echoes
from pjrplus.formats.tables.guess.suggestions import NOT_APPROVALS, unplaced, which_approve
from pjrplus.formats.tables.guess.words import (
    MARKS,
    RANKS_OR_POINTS,
    WHAT,
    approval_test,
    matches,
    plain_name,
    role_at,
    role_of,
)
from pjrplus.formats.tables.layout import Asked, Layout, Table
from pjrplus.limits import check_limit
from pjrplus.text import listed, quoted

NAMED_ROLES = ("voter", "weight", "choices", "candidate", "value")


class Columns:
    """Sorts the columns by role: first as the options say, then by header, then by content."""

    def __init__(self, table: Table, asked: Asked) -> None:
        check_limit("candidates", len(table.header))
        self.table, self.asked, self.approves = table, asked, approval_test(asked.approve)
        self.layout_name = asked.layout or self._implied_layout()
        if self.layout_name:
            asked.check_fits(self.layout_name)
        self.given = self._given_roles()
        if self.layout_name in (None, "matrix"):
            roles = {at: self._role_by_header(at) for at in range(len(table.header))}
            weight = next((at for at in roles if roles[at] == "weight"), None)
            votes = [at for at in roles if roles[at] in (None, "votes")]
            drop_total(table, asked, votes, weight, self.approves)
            if not asked.approve:
                mark_echoes(table, votes)
        self.having: dict[str, list[int]] = defaultdict(list)
        for at in range(len(table.header)):
            self.having[self._role(at)].append(at)

    def layout(self) -> Layout:
        table, having = self.table, self.having
        for role in ("weight", "choices") if self.layout_name in (None, "choices") else ("weight",):
            if having[role][1:]:
                names = " or ".join(map(quoted, table.names(having[role])))
                raise self._error(f"the {role} could be {names}; give {option(role + '_column')}")
        layout_name, votes = self._long() if self.layout_name == "long" else self._wide()
        self.asked.check_fits(layout_name)
        voter, weight, value = (next(iter(having[r]), None) for r in ("voter", "weight", "value"))
        layout = Layout(layout_name, table, votes, voter, weight, value, self.approves)
        for name, count in Counter(filter(None, table.names(layout.used))).items():
            if count > 1 and layout_name != "slots":
                raise self._error(f"the header names {quoted(name)} twice")
        return layout

    def _implied_layout(self) -> str | None:
        asked = self.asked
        if asked.candidate_column or asked.value_column:
            return "long"
        if asked.choices_column is not None:
            return "choices"
        return "matrix" if asked.columns or asked.approve else None

    def _given_roles(self) -> dict[int, str]:
        table, given = self.table, dict[int, str]()
        for pattern in self.asked.columns or []:
            found = table.named(pattern) or [
                at
                for at in range(len(table.header))
                if any(matches(n, pattern) for n in table.names_of(at))
            ]
            if not found:
                raise self._error(
                    f"no column matches {quoted(pattern)}: {listed(table.header, 40)}"
                )
            # A wildcard does not take the columns of voters and weights.
            kept = [at for at in found if role_of(table.header[at]) not in ("voter", "weight")]
            given |= dict.fromkeys(kept or found, "votes")
        named = [(getattr(self.asked, f"{role}_column"), role) for role in NAMED_ROLES]
        # A filter's column holds no votes, but it keeps a role that an option or its header gives.
        by_header = {role for name, role in named if name is None} & {"voter", "weight"}
        named[:0] = [(name, "other") for name in self.asked.where if role_of(name) not in by_header]
        named += [(name, "other") for name in self.asked.ignore_columns]
        for name, role in named:
            if name is None:
                continue
            if not (found := table.named(name)):
                raise self._error(unknown("column", name, table.header))
            if role != "other" and found[1:]:
                raise self._error(f"the header names {quoted(name)} twice")
            given |= dict.fromkeys(found, role)
        return given

    def _role_by_header(self, at: int) -> str | None:
        table = self.table
        if at in self.given:
            return self.given[at]
        if at in table.options and not self.asked.columns and self.layout_name in (None, "matrix"):
            return "votes"
        role = role_at(table.header, at)
        if role in ("voter", "weight") and role not in self.given.values():
            return role
        if self.asked.columns or at in table.metadata:
            return "other"
        if table.options and self.layout_name in (None, "matrix"):
            return "spare"
        return "text" if role != "other" and role in self.given.values() else role

    def _role(self, at: int) -> str:
        if at in self.given:
            return self.given[at]
        name, values, role = self.table.header[at], self.table.values[at], self._role_by_header(at)
        if not name and (values <= {""} or role == "other"):
            return "other"
        if not name and role is None:
            raise self._error(f"column {at + 1} has no name")
        if plain_name(name) == "voters" and all(value[:1].isdigit() for value in values):
            raise self._error(
                f"column {quoted(name)} could hold ids or counts; "
                f"give {option('voter_column')} or {option('weight_column')}"
            )
        if self.layout_name in ("matrix", "slots") and role == "choices":
            is_vote = self.layout_name == "slots" or any(map(self.approves, values))
            role = None if is_vote else "spare"
        # A candidate may be called Date or Notes.
        is_marked = any(map(self.approves, values)) if self.asked.approve else values <= MARKS
        guessed = not (
            self.asked.columns or at in self.table.metadata or self.layout_name == "slots"
        )
        if role == "other" and is_marked and any(values) and guessed:
            return "marks"
        return role or ("marks" if values <= MARKS else "text")

    def _wide(self) -> tuple[str, list[int]]:
        table, having, layout_name = self.table, self.having, self.layout_name
        text, marked, choices = having["text"], having["marks"], having["choices"]
        votes = sorted(having["votes"] + text + marked)
        has_marks = any(any(table.values[at]) for at in marked)
        if layout_name in (None, "choices") and not having["votes"]:
            for name in table.names([at for at in choices + text if at not in self.given]):
                if RANKS_OR_POINTS.search(name):
                    flags = f"{option('choices_column')} or {option('ignore_columns')}"
                    raise self._error(
                        f"column {quoted(name)}: {NOT_APPROVALS}; if it is neither, give {flags}"
                    )
            if choices and has_marks and not layout_name:
                name, ignore = table.header[choices[0]], table.names(choices + text)
                raise self._error(
                    f"there are columns of marks, and {quoted(name)} may list choices. "
                    f"If the marks are the votes, give {advice(ignore_columns=ignore)}. "
                    f"If that column is, give {advice(choices_column=name)}"
                )
            if choices:
                return "choices", choices
            if len(text) == 1 and (layout_name or not has_marks):
                return "choices", text
            if layout_name:
                raise self._error(
                    f"give the column that lists the choices in {option('choices_column')}"
                )
        odd = [at for at in votes if not table.values[at] <= MARKS]
        if odd and layout_name != "slots" and not self.asked.approve:
            raise unplaced(table, odd, sorted(set(votes) - set(odd)))
        return layout_name or "matrix", votes

    def _long(self) -> tuple[str, list[int]]:
        table, having = self.table, self.having
        free = sorted(having["choices"] + having["text"] + having["marks"])
        named = [at for at in free if plain_name(table.header[at]) in WHAT]
        items = having["candidate"] or named or free
        if len(having["voter"]) != 1 or len(items) != 1:
            flags = f"{option('voter_column')} and {option('candidate_column')}"
            raise self._error(
                f"the layout long needs {flags}; the columns are {listed(table.header)}"
            )
        if self.asked.approve and not having["value"]:
            raise InputError(f"{option('approve')} needs {option('value_column')} in a long table")
        if spare := [at for at in free if at not in items and not having["value"]]:
            table.note(
                f"each row counts as an approval, and {listed(table.names(spare))} is not used; "
                f"{option('value_column')} names a column of votes"
            )
        for at in having["value"]:
            if not self.asked.approve and not table.values[at] <= MARKS:
                problem = f"column {quoted(table.header[at])} holds more than marks"
                raise self._error(f"{problem}. {which_approve(table.values[at])}")
        return "long", items

    def _error(self, problem: object) -> InputError:
        return at_line(self.table.header_line, problem)
