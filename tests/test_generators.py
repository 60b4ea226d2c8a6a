from collections import Counter
from itertools import combinations

import pytest

import lexverify
from lexverify import InputError
from lexverify.generators import constructions
from lexverify.generators.random_instances import DOMAINS
from lexverify.generators.reductions import REDUCTIONS
from lexverify.generators.source_problems import Hypergraph, require_balanced


@pytest.mark.parametrize("domain", DOMAINS)
@pytest.mark.parametrize("mallows", [None, 0.5])
def test_every_generator_keeps_its_contract(domain, mallows):
    instance = lexverify.generate(6, 24, domain, 1, mallows=mallows)
    assert instance == lexverify.generate(6, 24, domain, 1, mallows=mallows)
    assert instance != lexverify.generate(6, 24, domain, 2, mallows=mallows)
    assert (instance.n, instance.m) == (6, 24)
    assert instance.domain == domain.replace("terrible", "objective")
    assert domain != "terrible" or not any(map(instance.top_is_good, range(6)))
    assert len(lexverify.generate(6, 24, domain, 1, mallows=mallows, types=2).types) == 2
    assert [lexverify.generate(1, m, domain, 1, mallows=mallows).m for m in (0, 1)] == [0, 1]


def test_mallows_orders_have_the_models_frequencies():
    def inversions(order):
        return sum(a > b for a, b in combinations(order, 2))

    seen = Counter(map(inversions, lexverify.generate(6000, 3, "goods", 1, mallows=0.5).orders))
    for distance, weight in enumerate([1, 2 * 0.5, 2 * 0.25, 0.125]):
        assert seen[distance] / 6000 == pytest.approx(weight / 2.625, abs=0.02)


@pytest.mark.parametrize("answer", ["exists", "none"])
@pytest.mark.parametrize("name", REDUCTIONS)
def test_reductions_keep_the_answer_and_map_solutions_back(name, answer):
    reduced = lexverify.generate_reduction(name, seed=1, answer=answer)
    result = lexverify.solve(reduced.instance, reduced.query, "sat")
    assert result.status == reduced.answer == answer
    assert answer == "none" or reduced.source.is_solved_by(reduced.solution(result.allocation))


def test_the_unsatisfiable_balanced_formula_and_the_printed_construction():
    source = lexverify.generate_reduction("sat223-efx-rm", 15, 1, answer="none").source
    require_balanced(source)
    rows = ({v + 1: bool(bits >> v & 1) for v in range(15)} for bits in range(2**15))
    assert not any(map(source.is_solved_by, rows))
    printed = constructions.balanced_sat_to_efx_rm(source, repaired=False)
    assert lexverify.solve(printed, "EFX+RM").status == "exists"


def test_the_printed_rainbow_construction_misses_a_colouring():
    graph = Hypergraph(5, ((1, 2, 3, 4, 5), (1, 2, 3)))
    assert graph.is_solved_by({1: 0, 2: 1, 3: 2, 4: 0, 5: 0})
    for repaired, status in [(False, "none"), (True, "exists")]:
        instance = constructions.rainbow_to_ef_rm(graph, repaired)
        assert lexverify.solve(instance, "EF+RM").status == status


def test_reducing_a_dimacs_file(cli, tmp_path):
    (tmp_path / "f.cnf").write_text("c a comment\np cnf 2 3\n1 2 0\n-1 0 -2\n0\n%\n0\n")
    assert (
        cli("generate", "--reduction", "sat-ef", "--dimacs", "f.cnf", "-o", "i.txt", "--json")[
            "answer"
        ]
        == "none"
    )
    cli("solve", "i.txt", "EF", "--expect", "none")
    for name, message in [("rainbow-ef-rm", "negated"), ("sat223-efx-rm", "clause 1")]:
        assert message in cli("generate", "--reduction", name, "--dimacs", "f.cnf", code=2).stderr


@pytest.mark.parametrize(
    "text", ["1 2 0", "p cnf 1 1\n2 0", "p cnf 1 2\n1 0", "p cnf 1 1\n1 x 0", "p cnf 999999999 0"]
)
def test_a_bad_dimacs_file(tmp_path, text):
    (tmp_path / "f.cnf").write_text(text)
    with pytest.raises(InputError, match=r"f\.cnf"):
        lexverify.generate_reduction("sat-ef", dimacs=tmp_path / "f.cnf")
