"""Agents, items, and what each agent thinks of each item."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from lexverify.model.errors import InputError, listed, quoted
from lexverify.model.limits import require_size

# Control characters, line separators, direction overrides and lone surrogates.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b"))


def tidy_name(name: str) -> str:
    """One spelling for names that look the same: single spaces, and composed accents."""
    return " ".join(unicodedata.normalize("NFC", name.translate(_INVISIBLE)).split())


def require_name(kind: str, name: str) -> None:
    if not isinstance(name, str):
        raise InputError(f"{kind} names must be strings, not {name!r}")
    if not name.strip():
        raise InputError(f"an {kind} has no name")
    if _UNPRINTABLE.search(name):
        raise InputError(f"the {kind} name {quoted(name)} contains a control character")
    if name != tidy_name(name):
        raise InputError(f"write the {kind} name {name!a} as {tidy_name(name)!a}")


def natural_key(name: str) -> tuple[list[tuple[int, str]], str]:
    """Sorts o2 before o10."""
    parts = re.split("([0-9]+)", name)
    key = [(len(p.lstrip("0")), p.lstrip("0")) if k % 2 else (0, p) for k, p in enumerate(parts)]
    return key, name


@dataclass(frozen=True)
class Instance:
    """A fair division instance.

    Agents and items are numbered by their place in `agents` and `items`. `orders[i]` lists all
    items, most important first, and `goods[i]` holds those that agent i sees as goods. `notes`
    say how the input was interpreted or completed.
    """

    agents: tuple[str, ...]
    items: tuple[str, ...]
    orders: tuple[tuple[int, ...], ...]
    goods: tuple[frozenset[int], ...]
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        if not self.agents:
            raise InputError("an instance needs at least one agent")
        require_size(self.n, self.m)
        for kind, names in (("agent", self.agents), ("item", self.items)):
            for name in names:
                require_name(kind, name)
            if len(set(names)) < len(names):
                repeated = (name for name, times in Counter(names).items() if times > 1)
                raise InputError(f"the {kind} name {listed(repeated)} is used twice")
        if not len(self.orders) == len(self.goods) == self.n:
            raise InputError("every agent needs one order and one set of goods")
        everything = set(range(self.m))
        for agent, order, goods in zip(self.agents, self.orders, self.goods):
            if len(order) != self.m or set(order) != everything or not goods <= everything:
                raise InputError(f"agent {quoted(agent)} must rank every item exactly once")

    @classmethod
    def numbered(
        cls, orders: Sequence[Sequence[int]], goods: Iterable[Collection[int]]
    ) -> "Instance":
        """Agents 1, 2, ... and items o1, o2, ..., from orders over 0, 1, ..."""
        return cls(
            tuple(str(i + 1) for i in range(len(orders))),
            tuple(f"o{o + 1}" for o in range(len(orders[0]) if orders else 0)),
            tuple(map(tuple, orders)),
            tuple(map(frozenset, goods)),
        )

    @classmethod
    def named(
        cls, preferences: Mapping[str, Sequence[tuple[str, bool]]], notes: Iterable[str] = ()
    ) -> "Instance":
        """From each agent's (item, is a good) pairs, most important first."""
        rows = preferences.values()
        items = sorted({item for row in rows for item, _ in row}, key=natural_key)
        number = {item: o for o, item in enumerate(items)}
        return cls(
            tuple(preferences),
            tuple(items),
            tuple(tuple(number[item] for item, _ in row) for row in rows),
            tuple(frozenset(number[item] for item, good in row if good) for row in rows),
            tuple(notes),
        )

    @property
    def n(self) -> int:
        return len(self.agents)

    @property
    def m(self) -> int:
        return len(self.items)

    @cached_property
    def ranks(self) -> tuple[tuple[int, ...], ...]:
        """`ranks[i][o]` is the place of item o in agent i's order, from 0."""
        return tuple(tuple(sorted(range(self.m), key=order.__getitem__)) for order in self.orders)

    @cached_property
    def picking_orders(self) -> tuple[tuple[int, ...], ...]:
        """Each agent's items as she would pick them: goods best first, chores lightest first."""
        return tuple(
            (*[o for o in order if o in goods], *[o for o in reversed(order) if o not in goods])
            for order, goods in zip(self.orders, self.goods)
        )

    @cached_property
    def common_chores(self) -> frozenset[int]:
        return frozenset(range(self.m)).difference(*self.goods)

    @cached_property
    def types(self) -> tuple[tuple[int, ...], ...]:
        """The agents, grouped by identical preferences."""
        groups: dict[object, list[int]] = {}
        for i, preference in enumerate(zip(self.orders, self.goods)):
            groups.setdefault(preference, []).append(i)
        return tuple(map(tuple, groups.values()))

    @property
    def only_goods(self) -> bool:
        return all(len(goods) == self.m for goods in self.goods)

    @property
    def only_chores(self) -> bool:
        return not any(self.goods)

    @property
    def is_objective(self) -> bool:
        return len(set(self.goods)) == 1

    @property
    def domain(self) -> str:
        """The narrowest of goods, chores, objective and subjective that holds the instance."""
        if self.only_goods:
            return "goods"
        if self.only_chores:
            return "chores"
        return "objective" if self.is_objective else "subjective"

    def top_is_good(self, agent: int) -> bool:
        return self.m > 0 and self.orders[agent][0] in self.goods[agent]

    def preference(self, agent: int) -> list[tuple[str, bool]]:
        """The agent's (item, is a good) pairs, most important first."""
        return [(self.items[o], o in self.goods[agent]) for o in self.orders[agent]]

    def names(self, items: Iterable[int]) -> list[str]:
        return [self.items[o] for o in items]

    def __str__(self) -> str:
        from lexverify.formats.text import write_text

        return write_text(self)

    def _repr_html_(self) -> str:
        from lexverify.formats.html import write_html

        return write_html(self)
