"""The modules of the study folder that a user's module imports, directly or through others.

They are found in the source text, since an import inside a function has not run when a study is
planned, and one that another plug-in has run before leaves no trace.
"""

import ast
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

IMPORTERS = ("import_module", "__import__")


def helper_files(modules: list[Path]) -> list[Path]:
    roots = _own_roots()
    given = {path.resolve() for path in modules}
    found, waiting = set(given), list(given)
    while waiting:
        new = set(_imported_files(waiting.pop(), roots)) - found
        found |= new
        waiting += new
    return sorted(found - given)


def _own_roots() -> list[Path]:
    """Where imports start in the study folder. An environment inside it is not the user's code."""
    folder = Path.cwd().resolve()
    roots = dict.fromkeys([folder, *(Path(entry).resolve() for entry in sys.path)])
    environments = [Path(prefix).resolve() for prefix in (sys.prefix, sys.base_prefix)]
    inner = [environment for environment in environments if environment.is_relative_to(folder)]
    return [
        root
        for root in roots
        if root.is_relative_to(folder)
        and "site-packages" not in root.parts
        and not any(root != folder and root.is_relative_to(environment) for environment in inner)
    ]


def _imported_files(path: Path, roots: list[Path]) -> Iterator[Path]:
    is_own = any(map(path.is_relative_to, roots)) and "site-packages" not in path.parts
    if not is_own:
        return
    if (package := path.with_name("__init__.py")).is_file():
        yield package
    for name, level in _imports(path):
        # In a clone, pjrplus itself lies in the study folder. Its entries have their own versions.
        if level or name.partition(".")[0] != "pjrplus":
            for start in path.parents[level - 1 : level] if level else roots:
                yield from _files_along(start, name)


def _imports(path: Path) -> Iterator[tuple[str, int]]:
    """Each dotted name, with the number of dots before it."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(path.read_bytes())
    except (SyntaxError, ValueError):
        # It is compiled code, or else importing it will show the fault.
        return
    for node in ast.walk(tree):
        match node:
            case ast.Import(names):
                yield from ((alias.name, 0) for alias in names)
            case ast.ImportFrom(module, names, level):
                yield from ((f"{module or ''}.{alias.name}".strip("."), level) for alias in names)
            case ast.Call(function, [ast.Constant(str(name)), *_]):
                if ast.unparse(function).endswith(IMPORTERS):
                    yield name, 0


def _files_along(folder: Path, name: str) -> Iterator[Path]:
    """To import a.b is to import a too."""
    for part in name.split("."):
        files = folder / f"{part}.py", folder / part / "__init__.py"
        yield from (file.resolve() for file in files if file.is_file())
        folder /= part
