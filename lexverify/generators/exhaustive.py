"""Every instance of a size, up to renaming the items and the agents."""

from collections.abc import Iterator
from itertools import combinations_with_replacement, islice, permutations, product
from math import comb, factorial

from lexverify.model import Instance, choose

_Preference = tuple[tuple[int, ...], frozenset[int]]
_DOMAINS = ("goods", "chores", "objective", "subjective")


def _good_sets(items: int, domain: str) -> list[frozenset[int]]:
    if domain in ("goods", "chores"):
        return [frozenset(range(items) if domain == "goods" else ())]
    signs = product((False, True), repeat=items)
    return [frozenset(o for o, good in enumerate(row) if good) for row in signs]


def all_instances(
    agents: int, items: int, domain: str, start: int = 0, stop: int | None = None
) -> Iterator[Instance]:
    """At least one instance from each class: agent 1's order is fixed and the rest are sorted."""
    for profile in islice(
        _profiles(agents, items, choose("domain", domain, _DOMAINS)), start, stop
    ):
        yield Instance.numbered([order for order, _ in profile], [goods for _, goods in profile])


def _profiles(agents: int, items: int, domain: str) -> Iterator[tuple[_Preference, ...]]:
    good_sets = _good_sets(items, domain)
    for goods in good_sets:
        first: _Preference = (tuple(range(items)), goods)
        signs = good_sets if domain == "subjective" else [goods]
        preferences = list(product(permutations(range(items)), signs)) if agents > 1 else []
        for others in combinations_with_replacement(preferences, agents - 1):
            yield (first, *others)


def number_of_instances(agents: int, items: int, domain: str) -> int:
    """How many `all_instances` yields."""
    good_sets: int = 1 if domain in ("goods", "chores") else 2**items
    preferences = factorial(items) * (good_sets if domain == "subjective" else 1)
    return good_sets * comb(preferences + agents - 2, agents - 1)
