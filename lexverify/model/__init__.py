"""Instances, allocations and queries: immutable, validated once, free of dependencies."""

from lexverify.model.allocation import Allocation, Owners
from lexverify.model.errors import InputError, InternalError, Undecided, choose
from lexverify.model.instance import Instance
from lexverify.model.query import ENVY_PROPERTIES, PROPERTIES, Query, Requirement

__all__ = [
    "ENVY_PROPERTIES",
    "PROPERTIES",
    "Allocation",
    "InputError",
    "Instance",
    "InternalError",
    "Owners",
    "Query",
    "Requirement",
    "Undecided",
    "choose",
]
