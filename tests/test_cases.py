"""Counts from an independent brute force: 200 instances, 27 queries each."""

import pytest
from helpers import ENGINES, cases

import lexverify


@pytest.mark.parametrize("engine", ["brute", "sat"])
@pytest.mark.parametrize("case", cases(14, seed=1))
def test_counts(case, engine):
    instance = lexverify.parse(case["instance"])
    assert {q: lexverify.count(instance, q, engine) for q in case["counts"]} == case["counts"]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("case", cases(4, seed=2))
def test_existence(case, engine):
    instance = lexverify.parse(case["instance"])
    for query, count in case["counts"].items():
        assert lexverify.solve(instance, query, engine).status == ("exists" if count else "none")


@pytest.mark.parametrize("engine", ["auto", "cpsat", "ilp"])
def test_the_other_engines_count_too(engine):
    case = cases(0, seed=0)[4]
    instance = lexverify.parse(case["instance"])
    assert {q: lexverify.count(instance, q, engine) for q in case["counts"]} == case["counts"]
