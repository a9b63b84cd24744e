"""Imports run one way, as docs/architecture.md says."""

import ast
from pathlib import Path

import pjrplus

PACKAGE = Path(pjrplus.__file__).parent
# A module may import those in its own entry, and in the rows below it.
LAYERS = [
    ["cli"],
    ["study"],
    ["study.analysis"],
    ["study.stages"],
    ["study.design"],
    ["study.storage", "study.progress"],
    ["formats", "rules"],
    ["axioms"],
    ["solvers"],
    ["election", "plugins"],
    ["matrices", "money"],
    ["exact", "limits", "text"],
    ["errors"],
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}


def layer_of(module):
    return max((name for name in DEPTH if f"{module}.".startswith(f"{name}.")), key=len)


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, path
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_no_import_points_upward():
    edges = {
        (layer_of(".".join(path.relative_to(PACKAGE).with_suffix("").parts)), layer_of(name[8:]))
        for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}
        for name in imported_by(path)
        if name.startswith("pjrplus.") and name != "pjrplus.__version__"
    }
    assert ("cli", "formats") in edges
    assert [(a, b) for a, b in edges if a != b and DEPTH[a] >= DEPTH[b]] == []


def test_the_workflow_knows_one_small_interface():
    files = [*Path(pjrplus.workflow_file()).parent.rglob("*.[sp][my]*")]
    lines = {line for path in files for line in path.read_text().splitlines()}
    assert {line for line in lines if "import" in line and "pjrplus" in line} == {
        "from pjrplus import InputError",
        "from pjrplus.study import plan_study",
        "from pjrplus.study import run_job",
    }
