"""The table of rules, which `elect`, the command, the planner, the checks and the plots follow."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Rule:
    description: str
    # As module:name under this package, from an election and k (None under costs) to columns.
    function: str
    # For the planner: seconds for a call, and for each unit of n * m * k. The default is for code
    # of unknown speed, and keeps a batch within two hours even if every call times out.
    seconds: tuple[float, float] = (0.6, 1e-5)
    fast: str = ""  # the function on the engine `fast`, if there is one
    proof: str = ""  # the function that gives an `Optimum` instead, if there is one
    takes_costs: bool = False
    takes_seats: bool = True
    takes_seed: bool = False
    guarantee: str = ""  # the strongest axiom that it is proved to satisfy
    guarantee_under_costs: str = ""
    proportional: bool = False  # whether it aims at that, so that plots keep it within their axes
    look: tuple[str, str] | None = None  # a colour and a marker
    version: str = ""  # Change it when the committees change, so that studies elect them again.


FAST_SECONDS = (3e-4, 1e-9)

# The colours are Paul Tol's colour-blind-safe "muted" scheme.
RULES = {
    "av": Rule(
        "approval voting: the most approved candidates",
        "reference:av", (2e-3, 2e-7), "fast:av", takes_costs=True, look=("#CC6677", "o"),
    ),
    "seq-cc": Rule(
        "sequential Chamberlin-Courant: each seat covers the most voters who have none",
        "reference:seq_cc", (2e-3, 3e-6), "fast:seq_cc", guarantee="jr", look=("#DDCC77", "s"),
    ),
    "seq-pav": Rule(
        "sequential proportional approval voting: a voter's t-th winner counts 1/t",
        "reference:seq_pav", (2e-3, 6e-6), "fast:seq_pav", proportional=True, look=("#117733", "^"),
    ),
    "seq-phragmen": Rule(
        "sequential Phragmén: each seat keeps the highest load on a voter low",
        "reference:seq_phragmen", (2e-3, 2e-7), "fast:seq_phragmen", takes_costs=True,
        guarantee="pjr+", proportional=True, look=("#332288", "D"),
    ),
    "mes-av": Rule(
        "the method of equal shares, completed by `av`",
        "reference:mes_av", (2e-3, 3e-7), "fast:mes_av", takes_costs=True,
        guarantee="ejr+", guarantee_under_costs="ejr+", proportional=True, look=("#88CCEE", "v"),
    ),
    "mes-phragmen": Rule(
        "equal shares, completed by Phragmén from what voters have spent",
        "reference:mes_phragmen", (2e-3, 3e-7), "fast:mes_phragmen",
        guarantee="ejr+", proportional=True, look=("#44AA99", "P"),
    ),
    "mes-add1": Rule(
        "equal shares with the voters' money raised step by step, completed by `av`",
        "reference:mes_add1", (2e-3, 1e-6), "fast:mes_add1", takes_costs=True,
        guarantee="ejr+", guarantee_under_costs="ejr+", proportional=True, look=("#AA4499", "X"),
    ),
    "mes-add1-only": Rule(
        "Pabulib's `equalshares/add1`: the last step that fits the budget, with nothing filled up",
        "reference:mes_add1_only", (2e-3, 1e-6), "fast:mes_add1_only", takes_costs=True,
        takes_seats=False, guarantee_under_costs="ejr+", proportional=True,
        look=("#EE7733", ">"),
    ),
    "maximin-support": Rule(
        "the maximin support method",
        "reference:maximin", (0.6, 2.5e-4), guarantee="pjr+", proportional=True,
        look=("#999933", "<"),
    ),
    "random": Rule(
        "candidates drawn uniformly, as a control",
        "lottery:draw", (3e-4, 0), takes_costs=True, takes_seed=True, look=("#999999", "."),
    ),
    "tau-search": Rule(
        "the lowest PJR+ threshold that a local search finds",
        "search.local:tau_search", (0.1, 2e-6), guarantee="pjr+", look=("#000000", "d"),
    ),
    "tau-optimal": Rule(
        "the lowest PJR+ threshold of any committee, proved within a budget of steps",
        "search.lowest:tau_optimal", (0.01, 1e-5), guarantee="pjr+", look=("#000000", "*"),
        proof="search.lowest:within_budget",
    ),
}  # fmt: skip
# A study measures its rules against the first of these that it has.
YARDSTICKS = ("tau-optimal", "tau-search")
