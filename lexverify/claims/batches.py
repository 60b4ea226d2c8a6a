"""A trial as batches of work: random samples, enumerated instances, and cubes of a search."""

import random
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

from lexverify.claims.instance_trials import ForAll
from lexverify.claims.trial import REFUTED, Claim, Judge, Sizes
from lexverify.formats.loading import parse
from lexverify.generators.exhaustive import all_instances, number_of_instances
from lexverify.generators.random_instances import derived_seed
from lexverify.model import InputError
from lexverify.search.cubes import cubes_of
from lexverify.search.question import Question
from lexverify.search.solving import settle

DEFAULT_SAMPLES = 1000
MAX_ENUMERATED = 3_000_000
_SAMPLES, _ENUMERATED, _CUBES = 20, 500, 20
_cubes = lru_cache(maxsize=4)(cubes_of)

# The largest (agents, items) that are covered in full when the user names no size.
_SEARCHED, _SEARCHED_EXHAUSTIVELY, _ENUMERATED_UP_TO = (3, 4), (4, 5), (3, 3)


class Batch(NamedTuple):
    kind: str
    start: int
    stop: int
    agents: int = 0
    items: int = 0
    domain: str = ""
    question: Question | None = None


@dataclass(frozen=True)
class Plan:
    claim: Claim
    samples: int
    seed: int
    sizes: Sizes
    exhaustive: bool

    @property
    def sample_count(self) -> int:
        """An exhaustive run of a named size has no use for samples."""
        named = self.exhaustive and any(self.sizes) and isinstance(self.claim.trial, ForAll)
        # A hunt for a counterexample stops at the first, so fewer samples would save nothing.
        least = DEFAULT_SAMPLES if self.claim.expected == REFUTED else 0
        return 0 if named else self.claim.trial.samples(max(self.samples, least))

    def sample_batches(self) -> range:
        return range(0, self.sample_count, _SAMPLES)

    def sample_batch(self, start: int) -> Batch:
        return Batch("sample", start, min(start + _SAMPLES, self.sample_count))

    def covered_sizes(self) -> list[tuple[int, int]]:
        """The sizes of which every instance is tried. Small ones are cheap enough for every run."""
        trial = self.claim.trial
        if not isinstance(trial, ForAll):
            return []
        if self.exhaustive:
            n, m = _SEARCHED_EXHAUSTIVELY if trial.searches() else _ENUMERATED_UP_TO
        elif trial.searches() and not any(self.sizes):
            n, m = _SEARCHED
        else:
            return []
        return list(product(self.sizes.agents or range(1, n + 1), self.sizes.items or range(m + 1)))

    def covering_batches(self) -> list[Batch]:
        trial, batches = self.claim.trial, []
        if not isinstance(trial, ForAll):
            return []
        for (n, m), domain in product(self.covered_sizes(), trial.parts):
            # A theorem may be the very thing on trial, so none is assumed.
            for mode, query in trial.searches():
                question = Question(mode, query, n, m, domain, theorems=False)
                starts = range(0, len(_cubes(question)), _CUBES)
                batches += [Batch("search", k, k + _CUBES, question=question) for k in starts]
            if not trial.searches():
                if max(n, m) > 20 or (count := number_of_instances(n, m, domain)) > MAX_ENUMERATED:
                    raise InputError(
                        f"{self.claim.id} must be tried on each instance in turn, and {n} agents "
                        f"with {m} {domain} items have over {MAX_ENUMERATED:,}; take a smaller size"
                    )
                starts = range(0, count, _ENUMERATED)
                batches += [Batch("enumerate", k, k + _ENUMERATED, n, m, domain) for k in starts]
        return batches

    def sample(self, index: int) -> Any:
        rng = random.Random(derived_seed(self.seed, self.claim.id, index))
        return self.claim.trial.draw(rng, index, self.sizes)

    def run(self, batch: Batch) -> dict[str, Any]:
        """How many subjects were examined, and where a finding is: its `sample` or `instance`."""
        trial, judge, examined = self.claim.trial, Judge(), 0
        if batch.question:
            for cube in _cubes(batch.question)[batch.start : batch.stop]:
                if text := settle(batch.question, False, cube)["instance"]:
                    return {"examined": 1, "instance": text}
        elif batch.kind == "sample":
            for index in range(batch.start, batch.stop):
                if (subject := self.sample(index)) is not None:
                    examined += 1
                    if trial.examine(subject, judge):
                        return {"examined": examined, "sample": index}
        else:
            assert isinstance(trial, ForAll)
            size = batch.agents, batch.items, batch.domain
            for instance in filter(trial.admits, all_instances(*size, batch.start, batch.stop)):
                examined += 1
                if trial.examine(instance, judge):
                    return {"examined": examined, "instance": str(instance)}
        return {"examined": examined}

    def subject_of(self, outcome: dict[str, Any]) -> Any:
        if "sample" in outcome:
            return self.sample(outcome["sample"])
        return parse(outcome["instance"], format="text")
