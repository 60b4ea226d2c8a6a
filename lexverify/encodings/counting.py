"""Facts that follow from a query by counting, which resolution cannot do in short.

If an agent's most important item is a chore, she is content only when each of the n - 1 others
holds a chore that she finds worse. encodings/implied.md draws the conclusions.
"""

from itertools import takewhile

from lexverify.encodings.formula import FALSE, Formula
from lexverify.encodings.holdings import Holdings
from lexverify.model import Instance

COUNTED = ("EF", "EFX", "EFX-c", "EF1")


def bearable(instance: Instance, candidates: list[list[int]]) -> list[list[int]]:
    """Under EF, nobody holds one of her worst n - 1 chores that has no good above it."""

    def leading_chores(i: int) -> set[int]:
        worst = instance.orders[i][: instance.n - 1]
        return set(takewhile(lambda o: o not in instance.goods[i], worst))

    barred = list(map(leading_chores, range(instance.n)))
    return [[i for i in agents if o not in barred[i]] for o, agents in enumerate(candidates)]


def count_chore_bundles(formula: Formula, instance: Instance, holds: Holdings) -> None:
    """Under EF for chores no bundle is empty, so at least 2n - m chores are held alone.

    Nobody holds a chore that she finds worse than one of those, or she would envy its holder.
    """
    if not (instance.only_chores and instance.m):
        return
    for held in holds:
        formula.add(*held)
    needed = 2 * instance.n - instance.m
    if not 0 < needed <= instance.m:
        return
    alone = [formula.new() for _ in instance.items]
    for held, order in zip(holds, instance.orders):
        worse = FALSE
        for o in order:
            formula.add(-alone[o], -worse)
            worse = formula.implied_by([(worse,), (held[o],)])
    formula.at_least(needed, alone)


def add_counting_facts(
    formula: Formula, instance: Instance, holds: Holdings, name: str, agent: int, guard: int
) -> None:
    """What follows if the agent has the property towards everyone."""
    n, goods, held = instance.n, instance.goods[agent], holds[agent]
    if name == "EF" and instance.top_is_good(agent):
        formula.add(-guard, held[instance.orders[agent][0]])
    chores_seen = 0
    good_above = chore_above = envious = FALSE
    for o in instance.orders[agent]:
        if chores_seen >= n - (name != "EF1") and envious == FALSE:
            break
        if o in goods:
            if chores_seen < n:
                good_above = formula.implying([(good_above,), (held[o],)])
            continue
        chores_seen += 1
        if held[o] == FALSE:
            continue
        if name == "EF":
            formula.add(-guard, -held[o], good_above)
        elif name == "EF1":
            formula.add(-guard, -held[o], -chore_above, good_above)
            chore_above = formula.implied_by([(chore_above,), (held[o],)])
        else:
            formula.add(-guard, -held[o], -envious)
            if chores_seen < n:
                envious = formula.implied_by([(envious,), (held[o], -good_above)])
