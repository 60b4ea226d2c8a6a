"""The `auto` engine: polynomial algorithms and heuristics first, then SAT.

It counts steps and conflicts rather than seconds, so a seed always gives the same answer.
"""

import time
from collections.abc import Generator

from lexverify.engines.isolation import LONG_STEP, SHORT_STEP, Marker
from lexverify.engines.refinement import solver_events
from lexverify.engines.sat import OutOfConflicts, SatBackend
from lexverify.engines.shortcuts import Attempts, attempts, local_search, suits_local_search
from lexverify.engines.task import Effort, Events, Task
from lexverify.model import Allocation, Owners
from lexverify.properties import satisfies

_SHORT_CELLS = 2_000
_CONFLICTS_BEFORE_SEARCHING_AGAIN = 1_000
_LONG_PATIENCE = 1_000
_EAGER_STEPS_WHEN_HARD = 100_000


def run(task: Task) -> Events:
    instance, query, settings = task.instance, task.query, task.settings
    if instance.n * instance.m > _SHORT_CELLS:
        yield LONG_STEP
    style = task.style()
    if not task.listing:
        if (yield from _settled_by(attempts(instance, query, settings.seed), task)):
            return
        if suits_local_search(instance, query):
            try:
                with SatBackend(settings.solver, _CONFLICTS_BEFORE_SEARCHING_AGAIN) as backend:
                    yield from solver_events(task, style, backend)
                return
            except OutOfConflicts:
                patient = local_search(instance, query, settings.seed + 1, _LONG_PATIENCE)
            if (yield from _settled_by(patient, task)):
                return
            style = task.style(eager_steps=_EAGER_STEPS_WHEN_HARD)
    with SatBackend(settings.solver) as backend:
        yield from solver_events(task, style, backend)


def _settled_by(tries: Attempts, task: Task) -> Generator[Owners | Effort | Marker, None, bool]:
    start = time.perf_counter()
    for method, owners in tries:
        if owners is None or satisfies(Allocation(task.instance, owners), task.query):
            yield Effort(method, solve_seconds=time.perf_counter() - start)
            if owners is not None:
                yield owners
            return True
        yield SHORT_STEP
    return False
