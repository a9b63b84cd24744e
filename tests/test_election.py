import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from abcvoting.preferences import Profile, Voter
from pabutools import election as pb
from scipy import sparse

from pjrplus import Election, InputError, threshold

MATRIX = [[1, 0, 1], [0, 0, 0], [0, 1, 0], [1, 0, 1]]
BALLOTS = [("a", "c"), (), ("b",), ("a", "c")]
NAMED = Election.from_ballots(BALLOTS)


@pytest.mark.parametrize(
    "convert",
    [list, np.array, lambda m: np.array(m, bool), lambda m: np.array(m, float), np.asfortranarray,
     lambda m: np.array(m, object), sparse.csr_matrix, sparse.coo_array, sparse.csc_array],
)  # fmt: skip
def test_matrices(convert):
    election = Election.from_matrix(convert(MATRIX), candidates=["a", "b", "c"])
    assert election == NAMED
    assert [election.ballot(row) for row in range(4)] == BALLOTS
    assert (election.n, election.m) == (4, 3)


def test_a_stored_zero_is_no_approval():
    matrix = sparse.csr_array(([1, 0, 1], [2, 1, 0], [0, 3]), shape=(1, 3))
    assert Election.from_matrix(matrix).ballot(0) == (0, 2)
    assert matrix.nnz == 3


def test_dataframes():
    frame = pd.DataFrame(MATRIX, columns=["a", "b", "c"])
    for typed in (frame, frame.astype("boolean"), frame.astype({"a": bool})):
        assert Election.from_dataframe(typed) == NAMED
    weighted = Election.from_dataframe(frame.assign(w=[1, 2, 3, 4]), weights="w")
    assert weighted == Election.from_ballots(BALLOTS, weights=[1, 2, 3, 4])
    assert Election.from_dataframe(frame, pd.Series([1, 2, 3, 4])[::-1]) == weighted
    with pytest.raises(InputError, match="index"):
        Election.from_dataframe(frame, pd.Series([1, 2, 3, 4], [1, 2, 3, 4]))
    frame = frame.astype("boolean")
    frame.loc[2, "a"] = pd.NA
    with pytest.raises(InputError, match="row 2, column 0"):
        Election.from_dataframe(frame)


def test_pabutools_profiles():
    projects = {name: pb.Project(name, 7) for name in "cab"}
    instance = pb.Instance(projects.values())
    profile = pb.ApprovalProfile([pb.ApprovalBallot(map(projects.get, b)) for b in BALLOTS])
    assert Election.from_pabutools(instance, profile) == NAMED
    assert Election.from_pabutools(instance, profile.as_multiprofile()).n == 4
    with pytest.raises(InputError, match="approval profile"):
        Election.from_pabutools(instance, pb.OrdinalProfile())


def test_abcvoting_profiles():
    profile = Profile(3)
    profile.add_voters([Voter([0, 2], weight=Fraction(1, 2)), Voter([1], weight=2)])
    assert Election.from_abcvoting(profile) == Election.from_matrix(MATRIX[::2], ["1/2", 2])


def test_weights_are_scaled_exactly():
    election = Election.from_ballots(BALLOTS, weights=[0.1, Fraction(1, 3), Decimal("2.5"), "1e30"])
    assert election.scale == 30
    assert election.weights.tolist() == [3, 10, 75, 3 * 10**31]
    wrapping = np.full(4, 2**63 + 1, np.uint64)
    assert Election.from_ballots(BALLOTS, weights=wrapping).n == 2**65 + 4


def test_an_election_is_immutable_and_keeps_no_view_of_its_input():
    weights, matrix = np.array([1, 1, 1, 1]), sparse.csr_array(MATRIX)
    election = Election.from_matrix(matrix, weights, ["a", "b", "c"])
    weights[0], matrix.indices[0] = 9, 1
    assert election == NAMED
    for copy in (election, pickle.loads(pickle.dumps(election))):
        with pytest.raises(ValueError, match="read-only"):
            copy.weights[0] = 2
        with pytest.raises(AttributeError):
            copy.n = 2


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Election.from_matrix([[0, 2]]), "row 0, column 1 holds 2"),
        (lambda: Election.from_matrix([[0, np.nan]]), "holds nan"),
        (lambda: Election.from_matrix([["1", "0"]]), "holds '1'"),
        (lambda: Election.from_matrix(sparse.csr_array([[0, 0], [0, 3]])), "row 1, column 1"),
        (lambda: Election.from_matrix([[0, 1], [1]]), "differ in length"),
        (lambda: Election.from_matrix([0, 1]), "n rows and m columns"),
        (lambda: Election.from_matrix(MATRIX, candidates=["a"]), "3 columns but 1"),
        (lambda: Election.from_matrix(MATRIX, candidates=["a", "b", "a"]), "'a' is named twice"),
        (lambda: Election.from_matrix(MATRIX, [1, 1]), "4 ballots but 2 weights"),
        (lambda: Election.from_matrix(MATRIX, [1, -1, 1, 1]), "weight 1 must not be negative"),
        (lambda: Election.from_matrix(MATRIX, [1, 1, np.nan, 1]), "weight 2 must be a finite"),
        (lambda: Election.from_matrix(MATRIX, [0, 0, 0, 0]), "every weight is 0"),
        (lambda: Election.from_ballots([], ["a"]), "no ballots"),
        (lambda: Election.from_ballots({("a",): 5}), "not be a mapping"),
        (lambda: Election.from_ballots(np.eye(3)), "use from_matrix"),
        (lambda: threshold(NAMED, {"a": True, "b": False}), "a committee is a collection"),
        (lambda: Election.from_ballots([[]]), "no candidates"),
        (lambda: Election.from_ballots(["ab"]), "ballot 0 must be a collection"),
        (lambda: Election.from_ballots([{"a": 0}]), "ballot 0 must be a collection"),
        (
            lambda: Election.from_ballots([["a"], ["z"]], ["a"]),
            "ballot 1: a vote for unknown candidate 'z'",
        ),
        (lambda: Election.from_ballots([[0]], range(10**12)), "limit of 1,000,000 candidates"),
        (lambda: Election.from_matrix(np.broadcast_to(1, (10**12, 2))), "limit of .* ballots"),
        (lambda: Election.from_matrix(sparse.coo_array((10**12, 2))), "limit of .* ballots"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()
