"""Cheap ways to an answer, for `auto` to try first."""

from collections.abc import Iterator

from lexverify.algorithms.catalogue import ALGORITHMS
from lexverify.algorithms.run import Run
from lexverify.encodings.counting import bearable
from lexverify.engines.absorbing import absorb, by_capacity
from lexverify.engines.guess import starting_guess
from lexverify.engines.repair import Repair
from lexverify.model import Instance, Owners, Query

_BELOW_EFX = ("EFX", "EFX-g", "EFX-c", "EF1")
_ABSORBING_TRIES = 5
_REPAIR_BITS = 10**9  # the local search keeps a weight of m bits for each agent and item

# The properties that an algorithm's output can be expected to have, and the requirement that
# its "no" rules out.
_TRIALS = (
    ("ef-goods", ("EF", *_BELOW_EFX, "MMS", "PO", "RM", "SEQ"), {"EF"}),
    ("mms-rm-goods", ("MMS", "RM", "PO", "SEQ"), {"MMS", "RM"}),
    ("mms-rm-chores", ("MMS", "RM", "PO", "SEQ"), {"MMS", "RM"}),
    ("rank-maximal", ("RM", "SEQ"), None),
    ("pareto-optimal", ("PO", "SEQ"), None),
    ("efx-po-chores", (*_BELOW_EFX, "MMS", "PO", "SEQ"), None),
    ("efx-po-top-good", (*_BELOW_EFX, "MMS", "PO", "SEQ"), None),
    ("efx-po-no-common-chores", (*_BELOW_EFX, "MMS", "PO", "SEQ"), None),
    ("double-round-robin", ("EF1",), None),
    ("mms-mixed", ("MMS",), None),
)


Attempts = Iterator[tuple[str, Owners | None]]
"""Each (method, candidate). A candidate needs checking; None means that none exists."""


def attempts(instance: Instance, query: Query, seed: int) -> Attempts:
    if "EF" in query.required:
        tops = [instance.orders[i][0] for i in range(instance.n) if instance.top_is_good(i)]
        if len(set(tops)) < len(tops):
            yield "two agents need one top good", None
    for name, offered, refuted in _TRIALS:
        algorithm = ALGORITHMS[name]
        decides = refuted is not None and refuted <= set(query.required)
        promising = refuted is None and query.within(*offered)
        if (decides or promising) and algorithm.needs.met_by(instance):
            yield name, algorithm.run(Run(instance))
    if query.within(*_BELOW_EFX, "MMS", "PO", "SEQ"):
        for first in by_capacity(instance)[:_ABSORBING_TRIES]:
            yield "absorbing heuristic", absorb(instance, first)
    elif query.within("EF", *_BELOW_EFX, "MMS", "PO", "SEQ"):
        yield from _local_search(instance, query, seed)


def _local_search(instance: Instance, query: Query, seed: int) -> Attempts:
    """It is not worth starting where EF is plainly hopeless, which SAT then shows at once."""
    n, m = instance.n, instance.m
    if len(instance.types) == n <= m and n * m * m <= _REPAIR_BITS:
        candidates = bearable(instance, [list(range(n))] * m)
        if all(candidates):
            repair = Repair(instance, starting_guess(instance, query, candidates), seed)
            if owners := repair.run(pareto=not {"PO", "SEQ"}.isdisjoint(query.required)):
                yield "local search", owners
