import os
import time
from pathlib import Path

import pytest
from filelock import FileLock, Timeout

from pjrplus.kernels import compile_lock as locking
from pjrplus.kernels.compile_lock import compile_lock


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(locking, "LOOK_SECONDS", 0.01)
    return tmp_path / "kernel.lock"


def is_held(path):
    try:
        with FileLock(path, timeout=0):
            return False
    except Timeout:
        return True


def test_a_new_holder_of_an_old_file_is_not_taken_for_dead(path):
    path.touch()
    os.utime(path, (0, 0))
    with compile_lock(path):
        assert not locking._is_abandoned(path) and is_held(path)
    assert not is_held(path)


def test_a_frozen_holder_is_waited_for_only_once(path, monkeypatch):
    monkeypatch.setattr(locking, "ABANDONED_SECONDS", 0.05)
    with FileLock(path):
        with compile_lock(path):
            assert is_held(path)
        assert not is_held(path)


def test_an_abandoned_lock_that_cannot_be_removed_is_passed_at_the_first_look(path, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    looks, is_abandoned = [], locking._is_abandoned
    monkeypatch.setattr(locking, "_is_abandoned", lambda at: looks.append(at) or is_abandoned(at))
    with FileLock(path):
        os.utime(path, (0, time.time() - 3600))
        monkeypatch.setattr(Path, "unlink", refuse)
        with compile_lock(path):
            assert looks == [path]
