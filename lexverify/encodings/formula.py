"""Clauses over numbered variables, with the constants folded away."""

import gc
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import combinations, product

from lexverify.model import Undecided

TRUE = 1
"""Variable 1 is always true, so that a constant is negated like any other literal."""
FALSE = -TRUE

MAX_CLAUSES = 40_000_000
_PAIRWISE_UP_TO = 8


@contextmanager
def collection_paused() -> Iterator[None]:
    """Clauses form no cycles, and scanning millions of them again and again is not linear."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class Formula:
    def __init__(self, native_groups: bool = False) -> None:
        self.variables = 1
        self.clauses: list[list[int]] = [[TRUE]]
        self.groups: list[list[int]] = []
        """Exactly-one constraints, for a solver that has them (`native_groups`)."""
        self._native_groups = native_groups
        self._taken = 0

    @property
    def size(self) -> int:
        return self._taken + len(self.clauses) + len(self.groups)

    def new(self) -> int:
        self.variables += 1
        return self.variables

    def add(self, *literals: int) -> None:
        if TRUE in literals:
            return
        if FALSE in literals:
            self.clauses.append([x for x in literals if x != FALSE] or [FALSE])
        else:
            self.clauses.append(list(literals) or [FALSE])

    def implied_by(self, conjunctions: Iterable[Sequence[int]]) -> int:
        """A literal that is true whenever one of the conjunctions is, and is otherwise free."""
        live = [[x for x in terms if x != TRUE] for terms in conjunctions if FALSE not in terms]
        if not live:
            return FALSE
        if [] in live:
            return TRUE
        if len(live) == 1 and len(live[0]) == 1:
            return live[0][0]
        result = self.new()
        self.clauses += [[result, *[-x for x in terms]] for terms in live]
        return result

    def implying(self, conjunctions: Iterable[Sequence[int]]) -> int:
        """A literal that can be true only if one of the conjunctions is."""
        options = [-self.implied_by([(-x,) for x in terms]) for terms in conjunctions]
        return -self.implied_by([[-option for option in options]])

    def exactly_one(self, literals: list[int]) -> None:
        if self._native_groups:
            self.groups.append(literals)
            return
        self.add(*literals)
        if len(literals) <= _PAIRWISE_UP_TO:
            self.clauses += [[-a, -b] for a, b in combinations(literals, 2)]
            return
        earlier = literals[0]
        for literal in literals[1:]:
            later = self.new()
            self.clauses += ([-earlier, -literal], [-earlier, later], [-literal, later])
            earlier = later

    def at_least(self, count: int, literals: Sequence[int]) -> None:
        """A totalizer: each half says in unary how many of its literals are true at least."""

        def tally(part: Sequence[int]) -> list[int]:
            if len(part) == 1:
                return [part[0], FALSE]
            left, right = tally(part[: len(part) // 2]), tally(part[len(part) // 2 :])
            more_than = [self.new() for _ in range(min(len(part), count))]
            for (a, left_over), (b, right_over) in product(enumerate(left), enumerate(right)):
                if a + b < len(more_than):
                    self.add(-more_than[a + b], left_over, right_over)
            return [*more_than, FALSE]

        self.add(tally(literals)[count - 1])

    def take(self) -> tuple[list[list[int]], list[list[int]]]:
        """Hands the new clauses and groups to a solver, and forgets them to save memory."""
        self._taken = self.size
        taken = self.clauses, self.groups
        self.clauses, self.groups = [], []
        return taken

    def require_room(self, more: int) -> None:
        if self.size + more > MAX_CLAUSES:
            raise Undecided(f"the formula would have over {MAX_CLAUSES:,} clauses")
