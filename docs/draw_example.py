"""Redraw the pictures of docs/explanation/example.md: python docs/draw_example.py"""

from fractions import Fraction
from pathlib import Path

import networkx as nx
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import pjrplus

ROOT = Path(__file__).resolve().parents[1]
CLUB = pjrplus.read_election(ROOT / "examples/club.csv")
BALLOTS = {row + 1: set(CLUB.ballot(row)) for row in range(CLUB.num_ballots)}
COMMITTEE = ["A", "B", "C", "D"]
QUOTA = Fraction(CLUB.n, len(COMMITTEE))
TAU = pjrplus.threshold(CLUB, COMMITTEE)
LOSER = TAU.witness.candidate

INK, GREY, PALE_GREY = "#222222", "#8a8a8a", "#eeeeee"
BLUE, PALE_BLUE, RED = "#0b62a4", "#dcebf7", "#c8401a"


def canvas(width: float, height: float) -> Axes:
    axes = Figure(figsize=(width, height), dpi=160).add_axes((0, 0, 1, 1))
    axes.set_axis_off()
    return axes


def write(axes: Axes, x: float, y: float, text: object, **style: object) -> None:
    axes.text(x, y, str(text), **{"ha": "center", "va": "center", "size": 12, "color": INK} | style)


def ballots_picture() -> Axes:
    """A column for each voter. The group's voters come first, so quotas can be laid under them."""
    axes, size = canvas(8, 5.6), TAU.witness.size
    axes.set(xlim=(-2.4, 12.9), ylim=(9.3, -2.3))
    axes.add_patch(Rectangle((0.5, -2.1), size, 7.6, color=PALE_BLUE))
    write(axes, (size + 1) / 2, -1.65, "the short-changed group", color=BLUE, weight="bold")
    write(axes, 0.2, -0.9, "voter", ha="right")
    for voter in BALLOTS:
        write(axes, voter, -0.9, voter)
    for y, candidate in enumerate(CLUB.candidates):
        write(axes, 0.2, y, candidate, ha="right", weight="bold")
        for voter, ballot in BALLOTS.items():
            shared = candidate == LOSER and voter - 1 in TAU.witness.voters
            colour, area = (BLUE if shared else INK, 190) if candidate in ballot else (GREY, 4)
            axes.scatter(voter, y, area, colour)
    k = len(COMMITTEE)
    axes.hlines(k - 0.5, -2.1, 12.5, GREY, linewidth=1)
    write(axes, -2.1, (k - 1) / 2, "winners", ha="left")
    write(axes, -2.1, (k + CLUB.m - 1) / 2, "losers", ha="left")
    draw_seats(axes, 6.6, Fraction(1), "the group earns two seats,\nwith a voter to spare")
    draw_seats(axes, 8.2, TAU.value, f"it only just earns them,\nso $\\tau$ = {TAU.value}")
    axes.vlines(size + 0.5, 5.5, 8.8, BLUE, linestyle=":")
    return axes


def draw_seats(axes: Axes, y: float, alpha: Fraction, remark: str) -> None:
    """Each box is as wide as the voters who earn one seat at this alpha."""
    width = float(alpha * QUOTA)
    write(axes, -2.1, y, f"$\\alpha$ = {alpha}", ha="left")
    for seat, (fate, colour) in enumerate([("filled by A", INK), ("missing", RED)]):
        left = 0.5 + seat * width
        box = Rectangle((left + 0.03, y - 0.6), width - 0.06, 1.2, fill=False, ec=colour, lw=1.5)
        axes.add_patch(box)
        write(axes, left + width / 2, y, f"{width:g} voters: a seat\n{fate}", color=colour, size=11)
    write(axes, TAU.witness.size + 0.8, y, remark, ha="left")


def cut_picture() -> Axes:
    """The paper's graph for the loser's supporters, at alpha = 1."""
    supporters = [voter for voter, ballot in BALLOTS.items() if LOSER in ballot]
    graph = nx.DiGraph()
    for voter in supporters:
        graph.add_edge("s", voter, capacity=1)
        graph.add_edges_from(((voter, w) for w in COMMITTEE if w in BALLOTS[voter]), capacity=1)
    graph.add_edges_from(((winner, "z") for winner in COMMITTEE), capacity=int(QUOTA))
    value, (source_side, _) = nx.minimum_cut(graph, "s", "z")

    place = {"s": (0, 5), "z": (9, 7), "A": (6, 5), "B": (6, 7.4), "C": (6, 8.5), "D": (6, 9.6)}
    place |= {voter: (3, voter) for voter in supporters}
    axes = canvas(8, 5.4)
    axes.set(xlim=(-0.9, 9.9), ylim=(10.4, -0.9))
    for tail, head, capacity in graph.edges(data="capacity"):
        is_cut = tail in source_side and head not in source_side
        arrow = {"arrowstyle": "-|>", "shrinkA": 13, "shrinkB": 13, "mutation_scale": 14}
        arrow |= {"color": RED, "lw": 3} if is_cut else {"color": GREY, "lw": 1}
        axes.annotate("", place[head], place[tail], arrowprops=arrow)
        if is_cut:
            x, y = (0.35 * a + 0.65 * b for a, b in zip(place[tail], place[head], strict=True))
            patch = {"boxstyle": "round,pad=0.15", "color": "white"}
            write(axes, x, y, capacity, color=RED, weight="bold", bbox=patch)
    for node, (x, y) in place.items():
        fill, ink = (BLUE, "white") if node in source_side else (PALE_GREY, INK)
        axes.scatter(x, y, 560, fill, edgecolors=INK, linewidths=0.8)
        write(axes, x, y, node, color=ink, weight="bold")
    for x, title in [(0, "source"), (3, f"supporters of {LOSER}"), (6, "winners"), (9, "sink")]:
        write(axes, x, -0.4, title, weight="bold")
    for x, capacity in [(1.5, 1), (4.5, 1), (7.5, QUOTA)]:
        write(axes, x, 0.25, f"capacity {capacity}", size=11, style="italic")
    write(axes, 5.4, 2.2, "blue: the group and its one winner", ha="left", color=BLUE)
    write(axes, 5.4, 2.9, f"red: the minimum cut, of capacity {value}", ha="left", color=RED)
    return axes


if __name__ == "__main__":
    ballots_picture().figure.savefig(ROOT / "docs/figures/example_ballots.png")
    cut_picture().figure.savefig(ROOT / "docs/figures/example_cut.png")
