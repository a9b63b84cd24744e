"""The numbers behind the plot of tau and welfare: what each rule loses, and what any rule must.

A loss is measured from the best committee known for that election and k. `excess` is the tau above
the lowest, a difference since the lowest may be 0. `lost` is the percentage of the most welfare
that is given up, and is 0 where nobody approves anything.
"""

import numpy as np
import pandas as pd

CASE = ["election_id", "k"]
LOSSES = ["excess", "lost"]
# Means that differ by less are equal but for rounding.
ROUNDING = 1e-9


def losses(committees: pd.DataFrame, frontier: pd.DataFrame) -> pd.DataFrame:
    """The rules' committees, and the frontier's with no `rule`, each with its losses and weight.

    Rules are compared on the same cases, so one that some rule did not finish is left out.
    """
    wanted = [*CASE, "tau", "welfare"]
    done = committees[[*wanted, "rule"]].dropna().merge(frontier[CASE].drop_duplicates())
    done = done[done.groupby(CASE)["rule"].transform("size") == done["rule"].nunique()]
    points = pd.concat([done, frontier[wanted].merge(done[CASE].drop_duplicates())])
    points = points.reset_index(drop=True)
    cases = points.groupby(CASE)
    most = cases["welfare"].transform("max")
    return points.assign(
        excess=points["tau"] - cases["tau"].transform("min"),
        lost=100 * (1 - points["welfare"] / most).fillna(0),
        # An election counts once, since its committees for several k are not independent draws.
        weight=1 / points.groupby("election_id")["k"].transform("nunique"),
    )


def rule_means(points: pd.DataFrame) -> pd.DataFrame:
    """Each rule's mean losses, and whether another rule's are as low in both and lower in one."""
    totals = points[LOSSES].mul(points["weight"], axis=0).groupby(points["rule"], sort=False).sum()
    means = totals.div(points.groupby("rule", sort=False)["weight"].sum(), axis=0)
    behind = means.to_numpy()[:, None] - means.to_numpy()
    beaten = (behind > -ROUNDING).all(axis=2) & (behind > ROUNDING).any(axis=2)
    return means.assign(dominated=beaten.any(axis=1))


def mean_frontier(points: pd.DataFrame) -> np.ndarray:
    """The corners (excess, lost) of the best means that one committee for each case can give.

    A mean of the frontiers at equal excess would bound nothing: a rule could beat it by accepting
    excess only where that buys much welfare. So the steps of all cases are taken, best buy first.
    """
    cases: dict[tuple, list[tuple[float, float]]] = {}
    ordered = points.sort_values(LOSSES)[[*CASE, "weight", *LOSSES]]
    for *case, weight, excess, lost in ordered.itertuples(index=False):
        cases.setdefault(tuple(case), []).append((weight * excess, weight * lost))
    hulls = [_falling_hull(own) for own in cases.values()]
    steps = np.concatenate([np.diff(hull, axis=0) for hull in hulls])
    steps = steps[np.argsort(np.arctan2(steps[:, 1], steps[:, 0]))]
    corners = np.vstack([np.sum([hull[0] for hull in hulls], axis=0), steps]).cumsum(axis=0)
    return corners.clip(0) / points["election_id"].nunique()


def _falling_hull(ordered: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """The lower convex hull of sorted points, as far as it falls."""
    hull = ordered[:1]
    for x, y in ordered:
        if y >= hull[-1][1]:
            continue
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) < (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return hull
