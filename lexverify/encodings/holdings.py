"""The variables that say who holds what, and the properties that only restrict them."""

from collections.abc import Iterable

from lexverify.encodings.formula import FALSE, TRUE, Formula
from lexverify.model import Instance

Holdings = list[list[int]]
"""`holds[i][o]` is the literal for "agent i holds item o"."""


def declare(formula: Formula, instance: Instance, candidates: list[list[int]]) -> Holdings:
    holds = [[FALSE] * instance.m for _ in instance.agents]
    for o, agents in enumerate(candidates):
        for i in agents:
            holds[i][o] = formula.new() if len(agents) > 1 else TRUE
    for o, agents in enumerate(candidates):
        if len(agents) > 1:
            formula.exactly_one([holds[i][o] for i in agents])
    return holds


def best_rankers(instance: Instance) -> list[list[int]]:
    """For each item, the agents with whom it adds most to the rank signature."""
    holders: list[list[int]] = [[] for _ in instance.items]
    pairs = list(zip(instance.orders, instance.goods))
    goods = [[o for o in order if o in liked] for order, liked in pairs]
    chores = [[o for o in reversed(order) if o not in liked] for order, liked in pairs]
    for lists in (goods, chores):
        best: dict[int, int] = {}
        settled = [bool(agents) for agents in holders]
        for i, items in enumerate(lists):
            for rank, o in enumerate(items):
                if settled[o] or rank > best.get(o, rank):
                    continue
                if rank != best.get(o):
                    best[o], holders[o] = rank, []
                holders[o].append(i)
    return holders


def willing_holders(instance: Instance) -> list[list[int]]:
    """For each item, those who see it as a good or, if nobody does, everyone."""
    everyone = list(range(instance.n))
    return [[i for i in everyone if o in instance.goods[i]] or everyone for o in range(instance.m)]


def misplaced(holds: Holdings, o: int, allowed: Iterable[int]) -> list[int]:
    """The literals that put the item with someone who is not allowed to hold it."""
    allowed = set(allowed)
    return [row[o] for i, row in enumerate(holds) if i not in allowed and row[o] != FALSE]
