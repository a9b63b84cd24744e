"""One look for every figure: colours, panels, axes and saving."""

import io
import math
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, NullLocator

from pjrplus.axioms import AXIOMS, METHODS
from pjrplus.rules import RULES
from pjrplus.study.design.settings import Plots

STYLES = {name: rule.look for name, rule in RULES.items()} | {"recorded": ("#882255", "*")}
STYLES |= {name: method.look for name, method in METHODS.items()}
SPARE_COLOURS = ("#0077BB", "#EE7733", "#CC3311", "#33BBEE", "#EE3377", "#000000", "#663333")
SPARE_MARKERS = "hp>dH"
AXIOM_NAMES = {name: axiom.title for name, axiom in AXIOMS.items()}
# Fewer values on an axis show no trend, so their points are not joined.
FEWEST_FOR_A_LINE = 3
# Past this tau, an axis is logarithmic above 1.
LINEAR_REACH = 2


def style_of(name: str) -> tuple[str, str]:
    """(colour, marker). It follows from the name alone, so it is the same in every study."""
    code = zlib.crc32(name.encode())
    spare = SPARE_COLOURS[code % len(SPARE_COLOURS)], SPARE_MARKERS[code % len(SPARE_MARKERS)]
    return STYLES.get(name) or spare


def series(column: str, names: Sequence[str]) -> dict[str, Any]:
    """What makes seaborn draw each of these values of a column in its own style."""
    colours = {name: style_of(name)[0] for name in names}
    markers = {name: style_of(name)[1] for name in names}
    return {"hue": column, "palette": colours, "style": column, "markers": markers, "legend": False}


class Drawing(Figure):
    """matplotlib reads some settings only when it saves, so the figure carries them."""

    theme: Any

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with mpl.rc_context(self.theme):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        """So that a notebook shows it, whether or not pyplot is in use."""
        self.savefig(image := io.BytesIO(), format="png", dpi=100)
        return image.getvalue()


@contextmanager
def figure(settings: Plots) -> Iterator[Figure]:
    theme = {
        **sns.axes_style("ticks"),
        **sns.plotting_context("paper", font_scale=settings.font_scale),
        "axes.spines.top": False,
        "axes.spines.right": False,
        # Names come from users' files, and a dollar sign in one is not mathematics.
        "text.parse_math": False,
        "font.family": "DejaVu Sans",
        "pdf.fonttype": 42,
        "savefig.dpi": settings.dpi,
        "savefig.bbox": "tight",
    }
    with mpl.rc_context(theme):
        drawing = Drawing(layout="constrained")
        drawing.theme = theme
        yield drawing


def panels(
    drawing: Figure,
    count: int,
    columns: int = 4,
    height: float = 2.4,
    width: float = 2.6,
    **share: Any,
) -> list:
    rows = math.ceil(count / columns)
    columns = math.ceil(count / rows)
    zoom = 1.5 if count == 1 else 1  # a lone panel would be smaller than its legend
    drawing.set_size_inches(1.0 + zoom * width * columns, 0.7 + zoom * height * rows)
    axes = list(drawing.subplots(rows, columns, squeeze=False, **share).flat)
    for unused in axes[count:]:
        unused.set_visible(False)
    return axes[:count]


def legend(drawing: Figure, names: Sequence[str], extra: Sequence[Line2D] = ()) -> None:
    handles = [Line2D([], [], color=style_of(name)[0], marker=style_of(name)[1]) for name in names]
    labels = [*names, *(str(handle.get_label()) for handle in extra)]
    rows = math.ceil(len(labels) / max(2, int(drawing.get_figwidth() / 1.4)))
    columns = math.ceil(len(labels) / rows)
    drawing.legend(
        [*handles, *extra], labels, loc="outside upper center", ncols=columns, frameon=False
    )


def percent(share: float) -> int:
    """Rounded, but 100 only for all and 0 only for none."""
    return round(100 * share) if share in (0, 1) else min(max(round(100 * share), 1), 99)


class RoundLogLocator(LogLocator):
    """Powers of 10, and their doubles and halves on an axis so short that it would have few."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        self.set_params(subs=(1, 2, 5) if vmax < 200 * vmin else (1,), numticks=9)
        return super().tick_values(vmin, vmax)


def tau_axis(axes: Any, side: str, largest: float, label: str) -> None:
    """Let the axis `side` reach `largest`, but keep most of it for the tau from 0 to 1."""
    axis, top = getattr(axes, f"{side}axis"), 1.05 * max(largest, 1)
    if largest > LINEAR_REACH:
        decades, top = math.log10(largest), largest**1.1
        getattr(axes, f"set_{side}scale")("symlog", linthresh=1, linscale=1.4 * decades)
        above = [2, 5, 10] if top < 20 else [10**power for power in range(1, int(decades) + 2)]
        ticks = [0, 0.5, 1, *(above[::2] if 7 < top < 20 else above[:: 1 + int(decades / 3)])]
        axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
        axis.set_minor_locator(NullLocator())
        label += ", log above 1"
    axes.set(**{f"{side}lim": (-0.02, top), f"{side}label": label})


def plain_log_ticks(axis: Any, values: Sequence[float] = ()) -> None:
    """Label a log axis with plain numbers: at `values` if they are few, or else at round ones."""
    if 0 < len(values) <= 8:
        ticks = sorted(map(float, values))
        crowded = sum(len(f"{tick:g}") for tick in ticks) > 20
        axis.set_ticks(ticks[:: 1 + crowded])
        axis.set_minor_locator(NullLocator())
    else:
        axis.set_major_locator(RoundLogLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def trend(values: Sequence[Any]) -> dict[str, Any]:
    """The look of a seaborn line plot over these values."""
    if len(values) < FEWEST_FOR_A_LINE:
        return {"linestyle": "", "err_style": "bars", "err_kws": {"elinewidth": 0.8}}
    return {"err_style": "band", "err_kws": {"linewidth": 0}}
