import numpy as np
import pytest
from prefsampling import approval, ordinal
from prefsampling.ordinal.mallows import phi_from_norm_phi
from studies import configured

from pjrplus import InputError, sample
from pjrplus.models import MODELS, sample_election, samplers
from pjrplus.models.samplers import ballot_size, mallows_dispersion
from pjrplus.study.design.grid import study_work


def drawn(name, n, m, seed=1, **parameters):
    return sample_election(name, parameters, n, m, seed).to_matrix().toarray()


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


def test_the_samplers_give_prefsamplings_ballots(monkeypatch):
    monkeypatch.setattr(samplers, "BLOCK_CELLS", 100)
    rng = np.random.default_rng(1)
    for seed in range(150):
        n, m, groups, dimensions = (int(rng.integers(1, most)) for most in (30, 40, 4, 4))
        p, phi = (float(rng.choice([0, 1, *rng.random(6).round(2)])) for _ in range(2))
        size, groups = ballot_size(p, m), min(groups, m)
        centre, part = set(range(size)), min(size, m // groups)
        centres = [set(range(group * part, (group + 1) * part)) for group in range(groups)]
        points = np.random.default_rng(seed).random((n + m, dimensions))
        # A candidate lies exactly on the first voter's radius.
        radius = float(np.linalg.norm(points[0] - points[n]))
        mallows = min(1, (size + 0.5) / m), ordinal.mallows, {"phi": mallows_dispersion(m, phi)}
        pairs = [
            (samplers.impartial(n, m, seed, p), approval.impartial(n, m, p, seed=seed)),
            (
                samplers.resampling(n, m, seed, p, phi),
                approval.resampling(n, m, phi, p, centre, seed=seed),
            ),
            (
                samplers.noise(n, m, seed, p, phi),
                approval.noise(n, m, phi, p, central_vote=centre, seed=seed),
            ),
            (
                samplers.truncated_mallows(n, m, seed, p, phi),
                approval.truncated_ordinal(n, m, *mallows, seed),
            ),
            (
                samplers.euclidean(n, m, seed, radius, dimensions, "cube"),
                approval.euclidean_vcr(n, m, radius, 0, dimensions, points[:n], points[n:]),
            ),
        ]
        if p:
            peer = approval.disjoint_resampling(n, m, phi, p, central_votes=centres, seed=seed)
            pairs.append((samplers.resampling(n, m, seed, p, phi, groups), peer))
        for at, (matrix, ballots) in enumerate(pairs):
            assert [set(row.nonzero()[0]) for row in matrix] == ballots, (seed, at)


def test_a_model_of_the_users_cannot_lose_its_costs(tmp_path, monkeypatch):
    code = "Election.from_ballots([[0]] * n, range(m)).with_costs([1] * m, 1)"
    text = f"from pjrplus import Election\ndraw = lambda n, m, seed: {code}"
    (tmp_path / "priced.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match="'priced:draw' gave an election with costs"):
        sample_election("priced:draw", {}, 3, 2, 1)


def test_sample_draws_what_a_study_does():
    for cell in (item.cell for item in study_work(configured(n=9))):
        given = {key: value for key, value in cell.parameters.items() if key != "dimensions"}
        drawn = sample_election(cell.model, cell.parameters, 9, cell.m, cell.seed(0))
        assert sample(cell.model.upper(), 9, cell.m, seed=cell.seed(0), **given) == drawn
