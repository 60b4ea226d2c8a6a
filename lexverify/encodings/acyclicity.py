"""PO and SEQ. Each says that a graph on the items, whose arcs the allocation draws, is acyclic."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from lexverify.encodings.formula import FALSE, TRUE, Formula
from lexverify.encodings.holdings import Holdings
from lexverify.model import Instance, Owners

IF_HELD, ALWAYS = range(2)


class ItemGraph:
    """An arc o -> p is drawn by an agent who can pay with o, can gain p, and puts p before o."""

    def __init__(
        self, formula: Formula, instance: Instance, holds: Holdings, name: str, guard: int = TRUE
    ) -> None:
        self._formula = formula
        self._m = instance.m
        # For each agent, in her order: (item, when she can pay with it, when she can gain it).
        if name == "SEQ":
            self._roles = [[(o, IF_HELD, ALWAYS) for o in row] for row in instance.picking_orders]
        else:
            self._roles = [
                [
                    (o, IF_HELD, ALWAYS) if o in goods else (o, ALWAYS, IF_HELD)
                    for o in order
                    if o in goods or o in instance.common_chores
                ]
                for order, goods in zip(instance.orders, instance.goods)
            ]
        self._literals = [
            {
                o: (place, (held[o], TRUE)[pay], (held[o], TRUE)[gain])
                for place, (o, pay, gain) in enumerate(roles)
            }
            for roles, held in zip(self._roles, holds)
        ]
        self._precedes: dict[tuple[int, int], int] = {}
        self._guard = guard

    def precedes(self, o: int, p: int) -> int:
        """The literal for "o comes before p" in a linear order that every arc must follow."""
        if o > p:
            return -self.precedes(p, o)
        if (o, p) not in self._precedes:
            forward = self._precedes[o, p] = self._formula.new()
            add, unguarded = self._formula.add, -self._guard
            for literals in self._literals:
                if o in literals and p in literals:
                    (at_o, pay_o, gain_o), (at_p, pay_p, gain_p) = literals[o], literals[p]
                    if at_p < at_o:
                        add(unguarded, -pay_o, -gain_p, forward)
                    else:
                        add(unguarded, -pay_p, -gain_o, -forward)
        return self._precedes[o, p]

    def forbid_swaps(self) -> None:
        """Declaring the order's variables rules out all cycles of two items."""
        for o, p in combinations(range(self._m), 2):
            self.precedes(o, p)

    def forbid_cycle(self, items: Sequence[int]) -> None:
        following = [*items[1:], items[0]]
        self._formula.add(*[-self.precedes(o, p) for o, p in zip(items, following)])

    def forbid_all_cycles(self) -> None:
        self._formula.require_room(self._m**3 // 3 + len(self._roles) * self._m**2 // 2)
        self.forbid_swaps()
        before = self._precedes
        for o, p, q in combinations(range(self._m), 3):
            a, b, c = before[o, p], before[p, q], before[o, q]
            self._formula.clauses += ([-a, -b, c], [a, b, -c])

    def some_cycle(self) -> int:
        """A literal that needs a non-empty set of items, each with an arc into the set."""
        formula = self._formula
        chosen = [formula.new() for _ in range(self._m)]
        exits: list[list[tuple[int, int]]] = [[] for _ in chosen]
        for literals in self._literals:
            gains_earlier = FALSE
            for o, (_, pay, gain) in literals.items():
                exits[o].append((pay, gains_earlier))
                gains_earlier = formula.implying([(gains_earlier,), (gain, chosen[o])])
        for o, ways in enumerate(exits):
            formula.add(-chosen[o], formula.implying(ways))
        return formula.implying([(literal,) for literal in chosen])

    def short_cycles(self, owners: Owners) -> Iterator[tuple[int, ...]]:
        """For each item, a shortest cycle that passes through it and later items only."""
        successors = [0] * self._m
        for i, roles in enumerate(self._roles):
            gains = 0
            for o, pay, gain in roles:
                if pay == ALWAYS or owners[o] == i:
                    successors[o] |= gains
                if gain == ALWAYS or owners[o] == i:
                    gains |= 1 << o
        for start in range(self._m):
            if cycle := _shortest_cycle(successors, start):
                yield cycle


def _members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def _shortest_cycle(successors: list[int], start: int) -> tuple[int, ...]:
    seen = (2 << start) - 1
    paths: list[tuple[int, ...]] = [(start,)]
    for path in paths:
        fresh = successors[path[-1]] & ~seen
        seen |= fresh
        for o in _members(fresh):
            if successors[o] >> start & 1:
                return (*path, o)
            paths.append((*path, o))
    return ()
