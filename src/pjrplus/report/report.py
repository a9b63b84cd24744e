"""A check's result, as text, a table and a plot."""

from collections.abc import Iterator, Mapping
from typing import Any

from pjrplus.axioms import AXIOMS, BASIC_AXIOMS, Threshold
from pjrplus.axioms.by_loser import claims
from pjrplus.election import Label
from pjrplus.errors import TimeLimitError
from pjrplus.exact import from_text, nearest_float
from pjrplus.report.blocks import Block, as_html, as_lines
from pjrplus.report.facts import Findings
from pjrplus.report.wording import Wording


class Report(Mapping[str, Threshold]):
    """What `check` returns. It is a read-only mapping from each axiom's name to its `Threshold`.

    A report prints as the command's text, and shows as the same in a notebook. Looking up an axiom
    whose time ran out raises its `TimeLimitError`.

    Example:
        >>> from pjrplus import Election, check
        >>> election = Election.from_ballots([["a", "b"]] * 3 + [["c"]])
        >>> report = check(election, ["a", "c"])
        >>> report.committee, report["pjr+"].value
        (('a', 'c'), Fraction(3, 4))
        >>> report.to_dict()["axioms"]["pjr+"]["threshold"]
        '3/4'
        >>> report.to_frame()["tau"].tolist()
        [0.0, 0.75, 0.75]
    """

    def __init__(self, findings: Findings) -> None:
        self._findings, self._election = findings, findings.instance.election

    def __getitem__(self, axiom: str) -> Threshold:
        if isinstance(found := self._findings.results[str(axiom).lower()], TimeLimitError):
            raise found
        return found

    def __contains__(self, axiom: object) -> bool:
        return str(axiom).lower() in self._findings.results

    def __iter__(self) -> Iterator[str]:
        return iter(self._findings.results)

    def __len__(self) -> int:
        return len(self._findings.results)

    @property
    def committee(self) -> tuple[Label, ...]:
        """The labels that were judged, in the order of the candidates."""
        return tuple(self._election.candidates[at] for at in self._findings.instance.winners)

    @property
    def satisfied(self) -> dict[str, bool | None]:
        """A dict of each axiom's verdict. It is None where the time limit left it open."""
        return {axiom: self._findings.verdict(axiom) for axiom in self}

    @property
    def notes(self) -> list[str]:
        """A list of sentences on what was assumed or left out."""
        return list(self._findings.notes)

    def to_dict(self) -> dict[str, Any]:
        """Give the object that ``pjrplus check --json`` prints, without the key `file`."""
        return self._findings.facts()

    def to_frame(self) -> Any:
        """Give a pandas DataFrame with a row for each axiom, and columns named as a study's are."""
        import pandas as pd

        rows = []
        for axiom, result in self.to_dict()["axioms"].items():
            (lower, upper), witness = self._findings.bounds(axiom), result["witness"] or {}
            row = {"axiom": axiom, "satisfied": result["satisfied"]}
            row["tau"] = nearest_float(lower) if result["threshold"] else None
            row["tau_exact"] = result["threshold"]
            row["witness_candidate"] = witness.get("candidate")
            for key in ("level", "size"):
                row[f"witness_{key}"] = (
                    nearest_float(from_text(str(witness[key]))) if witness else None
                )
            if not result["threshold"]:
                row |= {"tau_lower": nearest_float(lower), "tau_upper": nearest_float(upper)}
            if best := result.get("optimum"):
                row["optimum"] = nearest_float(from_text(best["threshold"]))
                row["proved"] = best["proved"]
            rows.append(row)
        return pd.DataFrame(rows)

    def plot(self, axiom: str | None = None) -> Any:
        """Draw each loser's claim (see `claims`), against the line at which the axiom fails.

        Args:
            axiom: "jr", "pjr+" or "ejr+". The default is PJR+, unless only others of these were
                checked.

        Returns:
            A matplotlib `Figure`.
        """
        from pjrplus.report.plot import plot_claims

        basic = [name for name in self if name in BASIC_AXIOMS]
        axiom = axiom or (basic[0] if basic and "pjr+" not in basic else "pjr+")
        found = claims(self._election, self.committee, axiom, quota=self._findings.quota)
        bars = [(self._election.names[loser], claim.value) for loser, claim in found.items()]
        return plot_claims(bars, AXIOMS[axiom.lower()].title, self._findings)

    def to_html(self, title: str = "Audit of proportionality") -> str:
        """Give the report and its plot as one web page, which needs no network.

        Args:
            title: The page's heading.
        """
        from matplotlib import pyplot

        from pjrplus.report.page import page

        pyplot.close(figure := self.plot())
        return page(title, self._blocks(), figure)

    def _blocks(self) -> list[Block]:
        return list(Wording(self._election, self.to_dict()).blocks())

    def __repr__(self) -> str:
        return "\n".join(text for text, _ in as_lines(self._blocks()))

    def _repr_html_(self) -> str:
        return as_html(self._blocks())
