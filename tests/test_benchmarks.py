from functools import partial

from studies import ROOT


def test_a_peer_that_cannot_run_gets_no_time(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    from benchmarks.axioms import _peer

    assert _peer(partial(int, "no licence"), True) is None
    assert _peer(partial(bool, 1), True) > 0
