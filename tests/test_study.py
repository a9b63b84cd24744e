"""The study's parts, without Snakemake."""

import time
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from oracles import AXIOMS, random_case
from prefsampling.ordinal.mallows import phi_from_norm_phi
from scipy import stats

from pjrplus import Election, InputError, find_violation, load_election, threshold
from pjrplus.study import columns
from pjrplus.study.ballots import ballots_record
from pjrplus.study.checks import check_methods_agree, check_thresholds, is_witness
from pjrplus.study.committees import crosscheck
from pjrplus.study.config import load_config
from pjrplus.study.exponents import fit
from pjrplus.study.exports import escape
from pjrplus.study.grid import study_work
from pjrplus.study.job import CheckFailed
from pjrplus.study.models import MODELS, mallows_dispersion, sample_election
from pjrplus.study.store import write_parquet, written_whole
from pjrplus.study.summary import Bootstrap
from pjrplus.study.timing import timing_cases
from pjrplus.study.worker import Worker

ROOT = Path(__file__).parents[1]


def configured(**changes):
    default = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    return load_config(default | changes, ROOT / "workflow/schemas/config.schema.yaml")


def drawn(name, n, m, seed=1, **parameters):
    return sample_election(name, parameters, n, m, seed).to_matrix().toarray()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sample": 3}, "config: unknown key 'sample'; allowed: seed, n,"),
        ({"timing": {"repeat": 3}}, "config.timing: unknown key 'repeat'; allowed: enabled,"),
        ({"rules": ["av", "stv"]}, r"rules\[1\]: unknown rule 'stv'; allowed: av,"),
        ({"models": [{"name": "ic"}]}, "unknown model 'ic'; allowed: impartial,"),
        ({"models": [{"name": "impartial", "q": 1}]}, "unknown key 'q'; allowed: p"),
        ({"models": [{"name": "urn", "p": 1}]}, "'alpha' is missing"),
        ({"models": [{"name": "impartial", "p": [0.5, 1.5]}]}, r"p\[1\]: 1.5 .* in \[0, 1\]"),
        ({"models": [{"name": "impartial", "p": float("nan")}]}, "finite"),
        ({"models": [{"name": "party-list", "parties": 99, "alpha": 0}]}, "parties = 99"),
        (
            {"models": [{"name": "disjoint-resampling", "p": 0.3, "phi": 0, "groups": 4}]},
            "disjoint",
        ),
        ({"models": [{"name": "os.path:basename"}]}, "is called as"),
        ({"k": [5, 30]}, "k = 30 is too large for m = 24; allowed: 1 to m"),
        ({"n": 0}, "allowed: a whole number of at least 1"),
        ({"n": []}, "config.n: the list is empty"),
        ({"samples": 2.5}, "config.samples: 2.5"),
        ({"engine": "turbo"}, "allowed: pabutools, fast"),
        ({"models": []}, "nothing to study"),
        ({"timing": {"enabled": True, "methods": ["lp"]}}, "unknown method 'lp'"),
        ({"files": [{"path": "nowhere/*.pb"}]}, r"files\[0\].path: no file matches"),
    ],
)
def test_a_bad_config_gets_one_message(changes, message):
    with pytest.raises(InputError, match=message):
        study_work(configured(**changes))


def test_command_line_text_and_defaults_change_no_election():
    plain = configured(n=50, models=[{"name": "euclidean", "radius": 1}], timing={})
    spelt = configured(
        n=["50"],
        models=[{"name": "euclidean", "radius": "1.0", "dimensions": "2"}],
        timing={"enabled": "false"},
    )
    assert study_work(plain) == study_work(spelt) and not spelt["timing"]["enabled"]


def test_every_election_has_its_own_seed_and_id():
    work = study_work(configured()) + study_work(configured(seed=2))
    elections = [(item.cell, sample) for item in work for sample in range(item.samples)]
    assert len({cell.seed(sample) for cell, sample in elections}) == len(elections)
    assert len({cell.election_id(sample) for cell, sample in elections}) == len(elections)


def test_every_model_follows_its_seed_and_favours_no_position():
    cells = {item.cell.model: item.cell for item in study_work(configured())}
    assert cells.keys() == MODELS.keys()
    for name, cell in cells.items():
        samples = [drawn(name, 6, 12, seed, **cell.parameters) for seed in range(150)]
        assert (drawn(name, 6, 12, 0, **cell.parameters) == samples[0]).all()
        support = np.sum(samples, axis=(0, 1))
        assert support.max() < 2 * support.min(), name


def test_sizes_are_not_floored():
    for name in ("resampling", "noise", "truncated-mallows"):
        assert set(drawn(name, 3, 100, p=0.29, phi=0).sum(axis=1)) == {29}
        assert set(drawn(name, 3, 6, p=0.15, phi=0).sum(axis=1)) == {1}


def test_mallows_dispersion():
    for m, phi in ((3, 0.9), (50, 0.5), (200, 0.1)):
        assert mallows_dispersion(m, phi) == pytest.approx(phi_from_norm_phi(m, phi), abs=1e-4)
    assert 0.999999 < mallows_dispersion(50, 0.999999) < 1
    assert [mallows_dispersion(m, phi) for m, phi in ((1, 0.5), (9, 0), (9, 1))] == [0, 0, 1]


def test_groups_and_parties_are_disjoint():
    groups = drawn("disjoint-resampling", 200, 13, p=0.2, phi=0, groups=5)
    parties = drawn("party-list", 200, 13, parties=5, alpha=0)
    for matrix in (groups, parties):
        distinct = np.unique(matrix, axis=0)
        assert len(distinct) == 5 and distinct.sum(axis=0).max() == 1
    assert parties.any(axis=0).all()


@pytest.mark.parametrize("space", ["cube", "gaussian"])
def test_no_candidate_sits_on_a_voter(space):
    assert not drawn("euclidean", 20, 20, radius=1e-9, dimensions=2, space=space).any()
    assert (
        len(np.unique(drawn("euclidean", 20, 20, radius=0.2, dimensions=2, space=space), axis=0))
        > 9
    )


def test_the_witness_check_rejects_each_kind_of_fault():
    election = Election.from_ballots([["a", "c"], ["b", "c"], ["c"], ["a"]])
    good = threshold(election, ["a", "b"]).witness
    half = Fraction(1, 2)
    assert (good.voters, good.level) == ((2,), 1)
    assert is_witness(election, ["a", "b"], "pjr+", half, good)
    assert not is_witness(election, ["a", "b"], "pjr+", half + Fraction(1, 100), good)
    everyone = replace(good, voters=(0, 1, 2), size=3, level=2)
    assert is_witness(election, ["a", "b"], "ejr+", half, everyone)
    for bad in (
        everyone,
        replace(good, voters=(2, 2), size=2),
        replace(good, voters=(3,), level=2),
        replace(good, candidate="a", voters=(3,), level=2),
        replace(good, size=2),
        replace(good, level=3),
    ):
        assert not is_witness(election, ["a", "b"], "pjr+", Fraction(1, 100), bad)


def test_the_run_fails_on_a_broken_promise():
    election = Election.from_ballots([["a", "c"], ["b", "c"], ["c"], ["a"]])
    row = {"election_id": "e", "k": 2, "rule": "av", "committee": ["a", "b"]}
    found = {axiom: threshold(election, row["committee"], axiom) for axiom in AXIOMS}
    check_thresholds(election, row, found)
    with pytest.raises(CheckFailed, match="witness"):
        check_thresholds(election, row, found | {"pjr+": found["ejr+"]})
    with pytest.raises(CheckFailed, match="does not hold"):
        check_thresholds(
            election, row, found | {"ejr+": replace(found["jr"], value=Fraction(1, 9))}
        )
    row |= {"k": 1, "rule": "seq-cc", "committee": ["b"]}
    election = Election.from_ballots([["a"]], ["a", "b"])
    with pytest.raises(CheckFailed, match="always satisfies jr"):
        check_thresholds(election, row, {a: threshold(election, ["b"], a) for a in AXIOMS})
    call = {"election_id": "e", "k": 1, "case": "holds", "status": "ok"}
    with pytest.raises(CheckFailed, match="sfm answers 1, but mincut 2"):
        check_methods_agree(
            [call | {"method": "sfm", "answer": 1}, call | {"method": "mincut", "answer": 2}]
        )


def test_the_crosscheck_fails_on_a_difference(tmp_path):
    work = study_work(configured(k=1))
    name, election = work[0].cell.election_id(0), Election.from_ballots([["a"]], ["a", "b"])
    write_parquet(tmp_path / "b", columns.BALLOTS, [[ballots_record(name, election)]])
    row = {"election_id": name, "k": 1, "rule": "av", "status": "ok", "committee": ["b"]}
    write_parquet(tmp_path / "c", columns.COMMITTEE, [[row]])
    config = '{"seed": 1, "crosscheck": 1, "rule_time_limit": 60}'
    with pytest.raises(CheckFailed, match=r"elected \['b'\], but pabutools \['a'\]"):
        crosscheck([tmp_path / "b"], [tmp_path / "c"], work, tmp_path / "out", config)
    assert not (tmp_path / "out").exists()


def test_timing_cases_are_what_they_are_called():
    rng = np.random.default_rng(1)
    for _ in range(100):
        election, committee = random_case(rng, 30, 9)
        if len(committee) < election.m:
            cases = timing_cases("e", election, len(committee))[:3]
            found = [find_violation(c.election, c.committee, alpha=c.alpha) for c in cases]
            assert list(map(bool, found)) == [False, True, False]
            assert [case.alpha < 1 for case in cases] == [False, False, True]


def test_a_fit_leaves_out_every_cell_with_a_timeout():
    about = {"source": "s", "method": "sfm", "case": "holds", "m": 9, "k": 3, "status": "ok"}
    rows = [
        about | {"n": n, "sample": sample, "seconds": n**1.5 * (1 + sample / 10)}
        for n in (10, 20, 40)
        for sample in (0, 1)
    ]
    rows += [about | {"n": 80, "sample": 0, "seconds": 1.0}]
    rows += [about | {"n": 80, "sample": 1, "status": "timeout"}]
    result = fit(pd.DataFrame(rows), "n", 0.95)
    assert result["exponent_low"] < result["exponent"] == pytest.approx(1.5)
    assert (result["sizes"], result["sizes_left_out"], result["points"]) == (3, 1, 6)


def test_intervals_agree_with_scipy():
    values, ours = np.random.default_rng(1).exponential(size=60), Bootstrap(1, 20_000, 0.9)
    (triple,) = ours.estimates(values, lambda samples: samples.mean(axis=1)[None])
    peer = stats.bootstrap((values,), np.mean, confidence_level=0.9, method="percentile", rng=1)
    assert triple == pytest.approx([values.mean(), *peer.confidence_interval], rel=0.02)
    wilson = stats.binomtest(7, 20).proportion_ci(0.9, "wilson")
    assert ours.share(7, 20) == pytest.approx([0.35, *wilson])


def test_latex_names_are_escaped():
    assert escape(r"a_b & 5% $x$ \input{y}") == r"a\_b \& 5\% \$x\$ \textbackslash{}input\{y\}"


def test_the_worker_goes_on_after_a_timeout():
    with Worker() as worker:
        with pytest.raises(TimeoutError):
            worker.call(0.05, time.sleep, 600)
        assert worker.call(60, sum, [1, 2]) == 3


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "out").write_text("old")
    with pytest.raises(KeyError), written_whole(tmp_path / "out") as draft:
        draft.write_text("half")
        raise KeyError
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_stored_elections_come_back_whole(tmp_path):
    elections = {
        "empty": Election.from_ballots([[]], ["a"]),
        "wide": Election.from_ballots([["a"], [], ["b"]], weights=[10**5000 + 1, "1/3", 0]),
    }
    groups = ([ballots_record(name, election)] for name, election in elections.items())
    write_parquet(tmp_path / "elections/a.parquet", columns.BALLOTS, groups)
    assert {name: load_election(tmp_path, name) for name in elections} == elections
    with pytest.raises(InputError, match="no election 'other'"):
        load_election(tmp_path, "other")
