import os
import pickle
import pty
import subprocess
import sys

import pytest
from studies import ROOT

from pjrplus import InputError
from pjrplus.kernels.jit import kernel

HEAD = "from pjrplus.kernels.jit import kernel, step\n"
FILES = {
    "entry.py": HEAD + "from middle import plus\n@kernel\ndef run(x):\n    return plus(x)\n",
    "middle.py": HEAD
    + "from far import twice\nfrom numbers_ import MORE\n"
    + "@step\ndef plus(x):\n    return twice(x) + MORE\n",
    "far.py": HEAD + "@step\ndef twice(x):\n    return 2 * x\n",
    "numbers_.py": "MORE = 1\n",
}
CALL = "from entry import run; print(run.compiled(10), sum(run.compiled.stats.cache_hits.values()))"


def test_an_edit_to_any_step_or_constant_leaves_no_stale_machine_code(tmp_path):
    def answer_and_hits(**edits):
        for name, text in edits.items():
            (tmp_path / f"{name}.py").write_text(text)
        return subprocess.check_output([sys.executable, "-Bc", CALL], cwd=tmp_path).split()

    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    assert answer_and_hits() == [b"21", b"0"]
    assert answer_and_hits() == [b"21", b"1"]
    assert answer_and_hits(far=FILES["far.py"].replace("2 *", "3 *")) == [b"31", b"0"]
    assert answer_and_hits(numbers_="MORE = 2\n") == [b"32", b"0"]


def python(code, folder, mode="always", **options):
    """In a new process, with a compile cache in `folder`, and FILES to import."""
    for name, text in FILES.items():
        if not (folder / name).exists():
            (folder / name).write_text(text)
    own = {"PJRPLUS_COMPILE": mode, "NUMBA_CACHE_DIR": str(folder / "cache")}
    return subprocess.Popen(
        [sys.executable, "-Bc", code],
        cwd=folder,
        env=os.environ | own,
        stdout=subprocess.PIPE,
        **options,
    )


def output(process):
    printed = process.communicate()[0]
    assert process.returncode == 0
    return printed.split()


def test_processes_that_start_together_compile_once(tmp_path):
    processes = [python(CALL, tmp_path) for _ in range(3)]
    assert sorted(map(output, processes)) == [[b"21", b"0"], [b"21", b"1"], [b"21", b"1"]]


def test_a_full_disk_or_a_damaged_cache_costs_only_time(tmp_path):
    full = "import resource, signal; signal.signal(signal.SIGXFSZ, signal.SIG_IGN); "
    full += "resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)); "
    assert output(python(full + CALL, tmp_path)) == output(python(CALL, tmp_path)) == [b"21", b"0"]
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(index.read_bytes()[:50])
    assert [output(python(CALL, tmp_path))[1] for _ in range(2)] == [b"0", b"1"]


def test_an_install_where_nothing_can_be_written(tmp_path):
    # Root may write anywhere, but nobody can make a folder where a file is.
    for name in ("cache", "__pycache__"):
        (tmp_path / name).touch()
    homeless = "import os; os.environ['XDG_CACHE_HOME'] = os.environ['HOME'] = os.devnull; "
    assert output(python(homeless + CALL, tmp_path)) == [b"21", b"0"]


def test_compiling_is_announced_once_and_only_on_a_terminal(tmp_path):
    def said(code):
        ours, theirs = pty.openpty()
        output(python(f"import sys; {code}; sys.stderr.write('.')", tmp_path, stderr=theirs))
        return os.read(ours, 1000)

    assert said("from entry import run; run(1); run(1.5)").count(b"compiling") == 1
    assert said("from entry import run; run(1)") == b"."
    piped = python("from entry import run; run(1j)", tmp_path, stderr=subprocess.PIPE)
    assert piped.communicate() == (b"", b"")


def test_small_work_never_imports_numba_and_much_of_it_does(tmp_path):
    small = f"""
import sys, pjrplus as p
drawn = p.sample("resampling", 200, 20, p=0.3, phi=0.5)
print(p.check(drawn, rule="mes-phragmen", k=6).satisfied["jr"])
print(p.check(p.read_election({str(ROOT / "examples/town.pb")!r}, costs=True)).satisfied["jr"])
print("numba" in sys.modules)
from entry import run
while "numba" not in sys.modules:
    run(1)
print(len(run.compiled.signatures))
"""
    assert output(python(small, tmp_path, "auto")) == [b"True", b"False", b"False", b"1"]


EVERYTHING = """
import pickle, sys, warnings
sys.path.append({tests!r})
import numpy as np, pjrplus as p
from oracles import METHODS, random_budget, random_case, small_weights
warnings.simplefilter("error", RuntimeWarning)
can = lambda rule, k: rule.takes_seats if k else rule.takes_costs
rng, found = np.random.default_rng(1), []
for weights in [None, small_weights] * 20:
    cases = random_case(rng, 60, 12, 8, weights), random_budget(rng, 40, 9, weights=weights)
    for election, committee in cases:
        found += [p.threshold(election, committee, axiom) for axiom in ("jr", "pjr+", "ejr+")]
        k = None if election.budget else len(committee)
        rules = [name for name, rule in p.RULES.items() if rule.fast and can(rule, k)]
        found += [p.elect(election, k, rule) for rule in rules if k or election.budget < 10**4]
    small = random_case(rng, 12, 6, weights=weights)
    found += [p.threshold(*small, axiom).value for axiom in p.AXIOMS]
    found += [p.threshold(*small, method=method).value for method in METHODS]
found += [p.sample(name, 9, 9, 1, p=0.3, phi=0.5) for name in ("resampling", "noise")]
sys.stdout.buffer.write(pickle.dumps((found, "numba" in sys.modules)))
"""


def test_both_paths_give_the_same():
    command = [sys.executable, "-c", EVERYTHING.format(tests=str(ROOT / "tests"))]
    (plain, plain_used_numba), (compiled, used_numba) = (
        pickle.loads(subprocess.check_output(command, env=os.environ | {"PJRPLUS_COMPILE": mode}))
        for mode in ("never", "always")
    )
    assert plain == compiled and used_numba and not plain_used_numba


def test_a_wrong_mode_is_named(monkeypatch):
    monkeypatch.setenv("PJRPLUS_COMPILE", "yes")
    with pytest.raises(InputError, match="PJRPLUS_COMPILE, 'yes'; allowed: auto"):
        kernel(lambda: None)()
