"""The `auto` engine: a polynomial algorithm if one settles the query, and otherwise SAT."""

import time

from lexverify.engines.isolation import LONG_STEP, SHORT_STEP
from lexverify.engines.shortcuts import attempts
from lexverify.engines.task import Effort, Events, Task
from lexverify.model import Allocation
from lexverify.properties import satisfies

_SHORT_CELLS = 20_000


def run(task: Task) -> Events:
    instance = task.instance
    start = time.perf_counter()
    if instance.n * instance.m > _SHORT_CELLS:
        yield LONG_STEP
    if not task.listing:
        for method, owners in attempts(instance, task.query, task.settings.seed):
            if owners is None or satisfies(Allocation(instance, owners), task.query):
                yield Effort(method, solve_seconds=time.perf_counter() - start)
                if owners is not None:
                    yield owners
                return
            yield SHORT_STEP
    from lexverify.engines import sat

    yield from sat.run(task)
