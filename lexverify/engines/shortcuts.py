"""Cheap ways to an answer, for `auto` to try first."""

from collections.abc import Iterator

from lexverify.algorithms.catalogue import ALGORITHMS
from lexverify.algorithms.run import Run
from lexverify.model import Instance, Owners, Query

_BELOW_EFX = ("EFX", "EFX-g", "EFX-c", "EF1")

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


def attempts(instance: Instance, query: Query, seed: int) -> Iterator[tuple[str, Owners | None]]:
    """Each (method, candidate). A candidate needs checking; None means that none exists."""
    for name, offered, refuted in _TRIALS:
        algorithm = ALGORITHMS[name]
        decides = refuted is not None and refuted <= set(query.required)
        promising = refuted is None and query.within(*offered)
        if (decides or promising) and algorithm.needs.met_by(instance):
            yield name, algorithm.run(Run(instance))
