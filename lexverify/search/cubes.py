"""Splits a question into independent cubes that cover every instance up to renaming.

encodings/search.md argues that no instance is lost.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import permutations, product
from math import comb, factorial, prod
from typing import NamedTuple

from lexverify.model import InputError
from lexverify.search.question import Question

MAX_CUBES = 1_000_000


class TooManyCubes(InputError):
    """The question is out of reach."""


class Cube(NamedTuple):
    multiplicities: tuple[int, ...]
    """How many agents there are of each type."""
    columns: tuple[int, ...] = ()
    """`without`: for each item, a bit for each type that sees it as a good."""
    lead: tuple[int, ...] = ()
    """`without`: the first type's leading items and, after all of hers, the next type's."""
    sizes: tuple[int, ...] = ()
    """`with`: the size of each agent's bundle."""


def cubes_of(question: Question) -> list[Cube]:
    n, m = question.agents, question.items
    cubes: list[Cube] = []
    for multiplicities in _partitions(n, min(question.types or n, n), least=1):
        if question.mode == "with":
            found = (Cube(multiplicities, sizes=s) for s in _bundle_sizes(m, multiplicities))
        else:
            found = (
                Cube(multiplicities, columns, lead)
                for columns in _sign_tables(question.domain, multiplicities, m)
                if 0 in columns or not question.assumed
                for lead in _leads(columns, min(_depth(question), m * len(multiplicities)))
            )
        for cube in found:
            cubes.append(cube)
            _require_room(len(cubes))
    return cubes


def _require_room(cubes: float) -> None:
    if cubes > MAX_CUBES:
        raise TooManyCubes(
            f"this search would have over {MAX_CUBES:,} cubes; "
            "take fewer agents or items, a narrower domain, a smaller --split, or --types"
        )


def _depth(question: Question) -> int:
    if question.split is not None:
        return question.split
    return {"subjective": 0, "objective": question.items}.get(question.domain, question.items + 1)


def _partitions(total: int, parts: int, least: int = 0) -> Iterator[tuple[int, ...]]:
    """Ways to write the total as a rising sequence of this many numbers."""
    if parts == 1:
        yield (total,)
        return
    for first in range(least, total // parts + 1):
        for rest in _partitions(total - first, parts - 1, first):
            yield (first, *rest)


def _bundle_sizes(items: int, multiplicities: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Sizes rise within a type, and across all agents if each is a type of her own."""
    if max(multiplicities) == 1 or len(multiplicities) == 1:
        yield from _partitions(items, sum(multiplicities))
        return
    for taken in range(items + 1):
        here = _partitions(taken, multiplicities[0])
        for first, rest in product(here, _bundle_sizes(items - taken, multiplicities[1:])):
            yield first + rest


def _sign_tables(domain: str, multiplicities: tuple[int, ...], items: int) -> list[tuple[int, ...]]:
    """One table of signs from each class under renaming, as its sorted columns."""
    everyone = 2 ** len(multiplicities) - 1
    if domain != "subjective":
        goods = {"goods": [items], "chores": [0], "objective": range(items + 1)}[domain]
        return [(0,) * (items - k) + (everyone,) * k for k in goods]
    renamings = prod(factorial(multiplicities.count(size)) for size in set(multiplicities))
    _require_room(comb(everyone + items, items) / renamings)
    tables: set[tuple[int, ...]] = {()}
    for _ in range(items):
        grown = ((*table, column) for table in tables for column in range(everyone + 1))
        tables = {_canonical(table, multiplicities) for table in grown}
    return sorted(tables, key=lambda table: (sum(map(int.bit_count, table)), table))


def _canonical(columns: tuple[int, ...], multiplicities: tuple[int, ...]) -> tuple[int, ...]:
    keys = tuple(
        (size, sum(column >> k & 1 for column in columns)) for k, size in enumerate(multiplicities)
    )
    return tuple(min(sorted(map(moved.__getitem__, columns)) for moved in _sortings(keys)))


@cache
def _sortings(keys: tuple[tuple[int, int], ...]) -> list[list[int]]:
    """The column maps of all the row orders that sort the rows by multiplicity, then by goods."""
    target = sorted(keys)
    rows = range(len(keys))
    return [
        _column_map(order) for order in permutations(rows) if [keys[k] for k in order] == target
    ]


@cache
def _column_map(order: tuple[int, ...]) -> list[int]:
    columns = range(2 ** len(order))
    return [sum((column >> k & 1) << place for place, k in enumerate(order)) for column in columns]


def _leads(
    columns: tuple[int, ...], depth: int, lead: tuple[int, ...] = ()
) -> Iterator[tuple[int, ...]]:
    """The first type takes items with equal columns in index order; the others are free."""
    if len(lead) == depth:
        yield lead
        return
    m = len(columns)
    placed = lead[len(lead) // m * m :]
    for o in range(m):
        twin_waits = (
            len(lead) < m and o > 0 and columns[o - 1] == columns[o] and o - 1 not in placed
        )
        if o not in placed and not twin_waits:
            yield from _leads(columns, depth, (*lead, o))
