import os
import pickle
import pty
import subprocess
import sys
import time

import numpy as np
import pytest
from studies import ROOT

from pjrplus import InputError
from pjrplus.kernels.jit import kernel

HEAD = "from pjrplus.kernels.jit import kernel, step\n"
# Numba loads SciPy's BLAS if it can, which takes longer than compiling these kernels.
WITHOUT_BLAS = "import sys; sys.modules['scipy.linalg'] = None\n"
FILES = {
    "entry.py": WITHOUT_BLAS
    + HEAD
    + "from middle import plus\n@kernel\ndef run(x):\n    return plus(x)\n",
    "middle.py": HEAD
    + "from far import twice\nfrom numbers_ import MORE\n"
    + "@step\ndef plus(x):\n    return twice(x) + MORE\n",
    "far.py": HEAD + "@step\ndef twice(x):\n    return 2 * x\n",
    "numbers_.py": "MORE = 1\n",
}
CALL = "from entry import run; print(run.compiled(10), sum(run.compiled.stats.cache_hits.values()))"
# Far longer than any call here takes, so that a hang fails its test and not the whole run.
HANG_SECONDS = 50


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
    try:
        printed = process.communicate(timeout=HANG_SECONDS)[0]
    finally:
        process.kill()
    assert process.returncode == 0
    return printed.split()


def test_processes_that_start_together_compile_once(tmp_path):
    processes = [python(CALL, tmp_path) for _ in range(3)]
    assert sorted(map(output, processes)) == [[b"21", b"0"], [b"21", b"1"], [b"21", b"1"]]


WITHOUT_FLOCK = """
import errno, fcntl, warnings
def flock(*_):
    raise OSError(errno.ENOSYS, "this file system has no locks")
fcntl.flock = flock
warnings.filterwarnings("ignore", "flock not supported")
"""
DIE_WHILE_COMPILING = """
import os, socket
from numba.core.dispatcher import Dispatcher
socket.gethostname = lambda: "another-host"
Dispatcher.compile = lambda *_: os._exit(0)
"""


@pytest.mark.parametrize("hours_ahead", [-1, 1], ids=["an hour ago", "by a clock that is ahead"])
def test_a_holder_of_the_lock_that_died_on_another_host(tmp_path, hours_ahead):
    assert output(python(WITHOUT_FLOCK + DIE_WHILE_COMPILING + CALL, tmp_path)) == []
    (lock,) = tmp_path.rglob("*.lock")
    taken = time.time() + 3600 * hours_ahead
    os.utime(lock, (taken, taken))
    assert output(python(WITHOUT_FLOCK + CALL, tmp_path)) == [b"21", b"0"]
    assert not lock.exists() and list(tmp_path.rglob("*.nbi"))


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


WITHOUT_PRIVATE_CACHE = """
import sys
from numba.core.dispatcher import Dispatcher
def for_numba_alone(dispatcher):
    if not sys._getframe(1).f_globals["__name__"].startswith("numba."):
        raise AttributeError("_cache")
    return dispatcher.renamed
Dispatcher._cache = property(for_numba_alone, lambda self, cache: setattr(self, "renamed", cache))
"""


def test_a_numba_without_its_private_cache_still_compiles_once(tmp_path):
    processes = [python(WITHOUT_PRIVATE_CACHE + CALL, tmp_path) for _ in range(2)]
    assert sorted(map(output, processes)) == [[b"21", b"0"], [b"21", b"1"]]


MODE_AND_ANSWER = """
from entry import run
from pjrplus.kernels.jit import compile_mode
print(compile_mode(), run(10))
"""


@pytest.mark.parametrize(
    ("config", "variable", "mode"),
    [
        ("disable_jit: 1", None, "never"),
        ("DISABLE_JIT: true", None, "never"),
        ("disable_jit: 1", "0", "always"),
        ("", "1", "never"),
        ("", "", "always"),
        ("", "false", "always"),
    ],
)
def test_numba_is_off_when_its_own_settings_say_so(tmp_path, monkeypatch, config, variable, mode):
    (tmp_path / ".numba_config.yaml").write_text(config)
    monkeypatch.delenv("NUMBA_DISABLE_JIT", raising=False)
    if variable is not None:
        monkeypatch.setenv("NUMBA_DISABLE_JIT", variable)
    assert output(python(MODE_AND_ANSWER, tmp_path)) == [mode.encode(), b"21"]
    assert any(tmp_path.rglob("*.nbi")) == (mode == "always")


def test_a_program_may_switch_numba_off(monkeypatch):
    def wrap_around(value):
        return value * value

    monkeypatch.setattr("numba.config.DISABLE_JIT", 1)
    assert kernel(wrap_around)(np.uint64(2**32)) == 0


def test_small_work_goes_on_beside_a_broken_config_file(tmp_path):
    (tmp_path / ".numba_config.yaml").write_text("disable_jit: [")
    assert output(python(MODE_AND_ANSWER, tmp_path, "auto")) == [b"auto", b"21"]


def test_the_cache_is_found_where_the_config_file_puts_it(tmp_path):
    (tmp_path / ".numba_config.yaml").write_text("cache_dir: elsewhere")
    code = "import os; del os.environ['NUMBA_CACHE_DIR']; from entry import run; run(1); "
    code += "print(run._parts.is_cached)"
    assert output(python(code, tmp_path)) == [b"True"]


def test_compiling_is_announced_once_and_only_on_a_terminal(tmp_path):
    def said(code):
        ours, theirs = pty.openpty()
        with os.fdopen(ours, "rb", buffering=0) as screen, os.fdopen(theirs, "wb") as terminal:
            output(python(f"import sys; {code}; sys.stderr.write('.')", tmp_path, stderr=terminal))
            return screen.read(1000)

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
from oracles import METHODS, huge_weights, random_budget, random_case, small_weights
warnings.simplefilter("error")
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
for weights in [None, small_weights, huge_weights] * 2:
    odds = (rng.random((3, 10)) ** 2)[rng.choice(3, 30, p=[0.6, 0.25, 0.15])]
    blocs = p.Election.from_matrix(rng.random((30, 10)) < odds, weights and weights(rng, 30))
    for axiom in ("jr", "pjr+", "ejr+"):
        found += [p.optimum(blocs, 4, axiom), p.frontier(blocs, 4, axiom)]
wider_than_a_word = p.sample("euclidean", 40, 70, seed=3, radius=0.3)
found += [p.optimum(wider_than_a_word, 2), p.frontier(wider_than_a_word, 2)]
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
