"""Lexicographic comparisons as small automata, and one piece of code that turns any into clauses.

An automaton reads an agent's order from the top. Each item helps her, hurts her, or does neither
and is skipped. The property is violated exactly when the walk reaches FAIL.
"""

from collections.abc import Iterable
from functools import cache
from itertools import islice

from lexverify.encodings.formula import FALSE, TRUE, Formula

START, NEXT, WATCH, PASS, FAIL = "start", "next", "watch", "pass", "fail"
_LONGEST_WAY = 8

# state: (if the item helps, if a chore hurts, if a good hurts)
AUTOMATA = {
    "EF": {START: (PASS, FAIL, FAIL)},
    "EF1": {START: (PASS, NEXT, NEXT), NEXT: (PASS, FAIL, FAIL)},
    "EFX": {START: (PASS, WATCH, WATCH), WATCH: (WATCH, FAIL, FAIL)},
    "EFX-g": {START: (PASS, WATCH, NEXT), NEXT: (WATCH, FAIL, FAIL), WATCH: (WATCH, WATCH, FAIL)},
    "EFX-c": {START: (PASS, NEXT, WATCH), NEXT: (WATCH, FAIL, FAIL), WATCH: (WATCH, FAIL, WATCH)},
}

Step = tuple[int, int, bool]
"""One item: the literal for "it helps", the literal for "it hurts", and whether it is a good."""


@cache
def _moves(name: str, negated: bool) -> dict[tuple[str, bool], list[tuple[str, int, int]]]:
    """For a state and a sign, each (target, wanted value of helps, of hurts); 0 is "any"."""
    table = AUTOMATA[name]
    moves = {}
    for state, (helped, *hurt_by) in table.items():
        for good, hurt in zip((False, True), hurt_by):
            # Also staying behind is harmless if the hurt leads where every failure comes sooner.
            stricter = hurt == FAIL or (helped == PASS and table[hurt][1:] == (FAIL, FAIL))
            leaves_on_hurt = hurt != state and (negated or not stricter)
            options = [(state, -(helped != state), -leaves_on_hurt)]
            options += [(helped, 1, 0)] * (helped != state) + [(hurt, 0, 1)] * (hurt != state)
            irrelevant = FAIL if negated else PASS
            moves[state, good] = [move for move in options if move[0] != irrelevant]
    return moves


class Walk:
    """If `guard` is true, the walk over the steps does not fail, or (`negated`) it does.

    The clauses come with `extend`. Any prefix of a plain walk is a valid relaxation of it.
    """

    def __init__(
        self,
        formula: Formula,
        name: str,
        steps: Iterable[Step],
        guard: int = TRUE,
        negated: bool = False,
    ) -> None:
        self.depth = 0
        self._formula = formula
        self._steps = iter(steps)
        self._moves = _moves(name, negated)
        self._negated = negated
        # Each state that the walk may be in, with the clause that says "it is not".
        self._states = {START: [] if guard == TRUE else [-guard]}

    def extend(self, depth: int | None = None) -> None:
        """Encodes the steps up to this depth, or all of them."""
        formula, moves, states = self._formula, self._moves, self._states
        forbidden = PASS if self._negated else FAIL
        count = None if depth is None else max(depth - self.depth, 0)
        for helps, hurts, good in islice(self._steps, count):
            if not states:
                break
            if helps == hurts == FALSE:
                continue
            # Each way into a state, as the clause that says "not this way".
            ways: dict[str, list[list[int]]] = {}
            for state, inactive in states.items():
                for target, if_helps, if_hurts in moves[state, good]:
                    escapes = (-if_helps * helps, -if_hurts * hurts)
                    if TRUE in escapes:
                        continue
                    way = inactive + [x for x in escapes if x and x != FALSE]
                    if target == forbidden:
                        formula.clauses.append(way or [FALSE])
                    else:
                        ways.setdefault(target, []).append(way)
            states = {target: self._joined(clauses) for target, clauses in ways.items()}
        self._states = states
        self.depth += count or 0
        if self._negated:
            for inactive in states.values():
                formula.add(*inactive)

    def _joined(self, ways: list[list[int]]) -> list[int]:
        """A state gets a variable only if there are several ways into it, or the way is long."""
        if [] in ways:
            return []
        if len(ways) == 1 and len(ways[0]) <= _LONGEST_WAY:
            return ways[0]
        active = self._formula.new()
        for way in ways:
            way.append(active)
        self._formula.clauses += ways
        return [-active]
