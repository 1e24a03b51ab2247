"""Designs for a pipelined decoder, counted again by the definition in tests/pipeline.py."""

from itertools import permutations

import numpy as np
import pipeline
import pytest

import designer
from designer.optimizing.brief import Brief
from designer.optimizing.judging.checker import limits_broken

QUICK = {"bits": "6,6,8", "iterations": 5, "target_fer": 0.02, "latency": 4, "threads": 2}


def clocks(member, order=None):
    matrix = member.code.protograph.matrix
    layers = [np.flatnonzero(matrix[row]).tolist() for row in order or member.layer_order]
    return pipeline.clocks(*pipeline.plain_orders(layers), 5, 4)


def test_a_family_is_no_slower_than_its_rival_at_its_fastest():
    result = designer.optimize(k=700, n=(1050, 1400), against="5g", effort=2, **QUICK)
    shortest = designer.standard("5g", k=700, n=1050).code.member()
    orders = permutations(range(shortest.code.J))
    assert result.code.z <= shortest.code.z and result.code.protograph.matrix.max() == 1
    assert result.max_clocks[0] == min(clocks(shortest, order) for order in orders)
    saved = result.to_json()["members"]
    for member, own, most in zip(result.code.members, saved, result.max_clocks, strict=True):
        assert clocks(member) == own["pipeline"]["clocks"] <= most


def test_a_table_keeps_to_the_limit_of_each_rate_at_every_k():
    result = designer.optimize(
        k=(200, 260), rate="2/3,1/2", max_clocks="270,380", effort=2, **QUICK
    )
    for k in range(200, 261):
        short, long = result.table.family(k, [-(-3 * k // 2), 2 * k]).members
        assert clocks(short) <= 270 and clocks(long) <= 380
    last = result.to_json()["cases"][-1]
    assert last["clocks"] == clocks(result.table.family(last["k"], [last["n"]]).member())


def test_the_checker_counts_to_the_clock():
    family = designer.standard("5g", k=1040, n=1560).code
    decoder = designer.codes.decoder_spec.DecoderSpec("min-sum", "layered", 5)
    for most, faults in ((319, []), (318, ["takes too many clocks"])):
        brief = Brief.of([1560], 1040, decoder=decoder, latency=4, max_clocks=(most,))
        assert limits_broken(brief, family) == faults


@pytest.mark.parametrize(("words", "status", "cause"), [
    ("--max-clocks 400", 2, "latency"), ("--latency 4", 2, "layered"),
    ("--bits 6,6,8 --latency 4 --max-clocks 1,2,3", 2, "one for each length"),
    ("--bits 6,6,8 --latency 4 --against 5g --z 130", 2, "which is 104"),
    ("--bits 6,6,8 --iterations 5 --latency 4 --max-clocks 100 --max-z 104", 3, "--max-clocks"),
])  # fmt: skip
def test_limits_that_cannot_be_followed(design, words, status, cause):
    run = design(f"optimize --k 1040 --n 1560,2080 {words}")
    assert run.status == status and cause in run.out + run.err


def test_a_start_with_a_double_edge_is_refused():
    shifts = [[[1, 4], [3], [0], []], [[2], [5], [1], [0]]]
    with pytest.raises(designer.InputError, match="multiple edge"):
        designer.optimize(start=designer.Code.from_shifts(shifts, 16), max_clocks=900, **QUICK)
