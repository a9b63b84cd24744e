"""Numba's settings, read as Numba reads them, but without the time that importing it takes."""

import os
from functools import cache
from pathlib import Path
from typing import Any

CONFIG_FILE = Path(".numba_config.yaml")


def is_jit_disabled() -> bool:
    try:
        return int(_setting("DISABLE_JIT") or 0) != 0
    except (TypeError, ValueError):
        # What is no integer, even "true", is 0 to Numba.
        return False


def chosen_cache_folder() -> str:
    """Empty if Numba is left to choose."""
    return str(_setting("CACHE_DIR") or "")


def _setting(name: str) -> Any:
    return os.environ.get(f"NUMBA_{name}", _settings_in_file().get(name))


@cache
def _settings_in_file() -> dict[str, Any]:
    if not os.path.isfile(CONFIG_FILE):  # noqa: PTH113 (`Path.is_file` raises in a closed folder)
        return {}
    import yaml

    try:
        settings = yaml.safe_load(CONFIG_FILE.read_bytes())
        return {name.upper(): value for name, value in settings.items()}
    except (OSError, yaml.YAMLError, AttributeError):
        # Numba names what is wrong with its file, if it is ever needed.
        return {}
