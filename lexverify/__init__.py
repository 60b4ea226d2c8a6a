"""An exact verifier for fair division of goods and chores under lexicographic preferences.

>>> import lexverify
>>> lexverify.solve(lexverify.load("no-efx"), "EFX").status
'none'

The names in `__all__` are the public interface. Each is imported when it is first used, which
keeps the command line quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from lexverify.algorithms import Outcome, allocate
    from lexverify.answers.explaining import Explanation, explain
    from lexverify.answers.exporting import export
    from lexverify.answers.reporting import Report, report
    from lexverify.answers.solving import recheck, solve
    from lexverify.claims import (
        Claim,
        ClaimResult,
        Counterexample,
        algorithm_claim,
        builtin_claims,
        conjecture,
        existence_claim,
        implication_claim,
        validate,
    )
    from lexverify.engines import Result, allocations, count
    from lexverify.experiments.bench import Benchmark, bench
    from lexverify.experiments.survey import Survey, survey
    from lexverify.formats.examples import examples
    from lexverify.formats.loading import load, load_allocation, parse
    from lexverify.formats.showing import show
    from lexverify.generators.random_instances import generate
    from lexverify.generators.reductions import Reduced, generate_reduction
    from lexverify.model import (
        PROPERTIES,
        Allocation,
        InputError,
        Instance,
        InternalError,
        Query,
        Undecided,
    )
    from lexverify.proofs.drat import Recheck
    from lexverify.properties import Verdict, check, satisfies
    from lexverify.runner import Runner
    from lexverify.search import (
        Frontier,
        SearchResult,
        search_frontier,
        search_with,
        search_without,
    )

_HOMES = {
    "algorithms": ("Outcome", "allocate"),
    "answers.explaining": ("Explanation", "explain"),
    "answers.exporting": ("export",),
    "answers.reporting": ("Report", "report"),
    "answers.solving": ("recheck", "solve"),
    "claims": (
        "Claim",
        "ClaimResult",
        "Counterexample",
        "algorithm_claim",
        "builtin_claims",
        "conjecture",
        "existence_claim",
        "implication_claim",
        "validate",
    ),
    "engines": ("Result", "allocations", "count"),
    "experiments.bench": ("Benchmark", "bench"),
    "experiments.survey": ("Survey", "survey"),
    "formats.examples": ("examples",),
    "formats.loading": ("load", "load_allocation", "parse"),
    "formats.showing": ("show",),
    "generators.random_instances": ("generate",),
    "generators.reductions": ("Reduced", "generate_reduction"),
    "model": (
        "PROPERTIES",
        "Allocation",
        "InputError",
        "Instance",
        "InternalError",
        "Query",
        "Undecided",
    ),
    "proofs.drat": ("Recheck",),
    "properties": ("Verdict", "check", "satisfies"),
    "runner": ("Runner",),
    "search": ("Frontier", "SearchResult", "search_frontier", "search_with", "search_without"),
}

__all__ = [
    "PROPERTIES",
    "Allocation",
    "Benchmark",
    "Claim",
    "ClaimResult",
    "Counterexample",
    "Explanation",
    "Frontier",
    "InputError",
    "Instance",
    "InternalError",
    "Outcome",
    "Query",
    "Recheck",
    "Reduced",
    "Report",
    "Result",
    "Runner",
    "SearchResult",
    "Survey",
    "Undecided",
    "Verdict",
    "algorithm_claim",
    "allocate",
    "allocations",
    "bench",
    "builtin_claims",
    "check",
    "conjecture",
    "count",
    "examples",
    "existence_claim",
    "explain",
    "export",
    "generate",
    "generate_reduction",
    "implication_claim",
    "load",
    "load_allocation",
    "parse",
    "recheck",
    "report",
    "satisfies",
    "search_frontier",
    "search_with",
    "search_without",
    "show",
    "solve",
    "survey",
    "validate",
]


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
