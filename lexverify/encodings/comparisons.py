"""The steps that the automata read: for envy, for the maximin share, and for symmetry."""

from collections.abc import Iterator
from heapq import merge

from lexverify.encodings.automata import AUTOMATA, FAIL, PASS, START, Step
from lexverify.encodings.formula import FALSE
from lexverify.encodings.holdings import Holdings
from lexverify.model import Instance, Owners


def envy_steps(instance: Instance, holds: Holdings, i: int, h: int) -> Iterator[Step]:
    goods, own, other = instance.goods[i], holds[i], holds[h]
    for o in instance.orders[i]:
        yield (own[o], other[o], True) if o in goods else (other[o], own[o], False)


def share_steps(instance: Instance, holds: Holdings, i: int) -> Iterator[Step]:
    """Her bundle against her maximin share, which is a constant."""
    goods_seen = 0
    for place, o in enumerate(instance.orders[i]):
        good, held = o in instance.goods[i], holds[i][o]
        goods_seen += good
        if instance.n == 1:
            in_share = True
        elif instance.top_is_good(i):
            in_share = good and goods_seen >= instance.n
        else:
            in_share = good or place == 0
        differs = -held if in_share else held
        yield (differs, FALSE, good) if good != in_share else (FALSE, differs, good)


def precedence_steps(instance: Instance, holds: Holdings, i: int, h: int) -> Iterator[Step]:
    """Of two identical agents, i holds the most important item that either holds."""
    return ((holds[i][o], holds[h][o], True) for o in instance.orders[i])


def failing_pairs(instance: Instance, name: str, owners: Owners) -> Iterator[tuple[int, int, int]]:
    """Runs the automaton on an allocation: each (i, h, depth at which i's walk fails)."""
    table = AUTOMATA[name]
    for i, (order, goods) in enumerate(zip(instance.orders, instance.goods)):
        places: list[list[int]] = [[] for _ in instance.agents]
        for place, o in enumerate(order):
            places[owners[o]].append(place)
        own = places[i]
        own_first = own[0] if own else instance.m
        for h, other in enumerate(places):
            if h == i or not (own or other):
                continue
            first = order[min(own_first, other[0]) if other else own_first]
            if (first in goods) == (owners[first] == i):
                continue  # every automaton passes when the first item helps
            state = START
            for place in merge(own, other):
                good = order[place] in goods
                helps = good == (owners[order[place]] == i)
                state = table[state][0 if helps else 1 + good]
                if state == FAIL:
                    yield i, h, place + 1
                if state in (PASS, FAIL):
                    break
