"""The sizes and parameters that vary, and so deserve a curve, as far as a config tells."""

from pjrplus.study.design.grid import FILE, OWN_SIZE, Work, swept_parameters
from pjrplus.study.design.settings import AXES, Config


def of_elections(config: Config, work: list[Work]) -> list[str]:
    """Files are not read yet, so several are taken to differ in n, m and, under costs, k."""
    varied = {axis for axis in AXES if config.models and len(set(getattr(config, axis))) > 1}
    files = [item for item in work if item.cell.model == FILE]
    ks = {k for item in files for k in item.ks}
    if len(files) > 1:
        varied |= {"n", "m", "k"} if OWN_SIZE in ks else {"n", "m"}
    if len(ks) > 1:
        varied.add("k")
    return [*(axis for axis in AXES if axis in varied), *swept_parameters(config)]


def of_timings(config: Config, axes: tuple[str, ...] = AXES) -> list[str]:
    return [axis for axis in axes if len(config.timing.sweeps()[axis]) > 1]
