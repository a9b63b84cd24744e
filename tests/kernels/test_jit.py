import subprocess
import sys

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
