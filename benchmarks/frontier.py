"""Settles the cells of docs/frontier.md that frontier.json lacks, and prints the page's tables.

Every "none" is certified with no theorem assumed. The proofs are checked, then thrown away.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

RESULTS = Path(__file__).with_name("frontier.json")
QUERIES = ("EFX", "EF1+PO", "EFX-c", "EFX-g", "MMS+PO")
SECONDS = 600
# For each number of agents, the most items that are searched for every query.
REACH = {"objective": {2: 9, 3: 8, 4: 7, 5: 7}, "subjective": {2: 9, 3: 7, 4: 6, 5: 5}}
FURTHER = [
    ("EFX", "subjective", 4, 7),
    ("EFX-c", "subjective", 4, 7),
    ("EFX", "subjective", 3, 8),
    ("EF1+PO", "subjective", 3, 8),
    ("EFX", "objective", 3, 9),
    ("EFX", "subjective", 5, 6),
    ("EF1+PO", "objective", 4, 8),
    ("EFX", "objective", 5, 8),
]
Cell = tuple[str, str, int, int]


def cells() -> Iterator[Cell]:
    for query in QUERIES:
        for domain, reach in REACH.items():
            yield from ((query, domain, n, m) for n in reach for m in range(1, reach[n] + 1))
    yield from FURTHER


def command_for(query: str, domain: str, agents: int, items: int) -> str:
    size = f"--agents {agents} --items {items} --domain {domain}"
    return f"lexverify search --without {query} {size} --no-theorems --proof out"


def settle(command: str) -> dict[str, Any]:
    arguments = [sys.executable, "-m", *command.split(), "--timeout", str(SECONDS), "--json"]
    with tempfile.TemporaryDirectory() as folder:
        answer = json.loads(subprocess.run(arguments, cwd=folder, stdout=subprocess.PIPE).stdout)
    return {key: answer[key] for key in ("status", "certified", "cubes", "instance")}


def tables(results: dict[str, Any]) -> Iterator[str]:
    for query in QUERIES:
        yield f"\n### {query}\n\n| domain | agents | " + " | ".join(map(str, range(1, 10))) + " |"
        yield "|" + " --- |" * 11
        for domain, reach in REACH.items():
            for n in reach:
                row = [results.get(command_for(query, domain, n, m)) for m in range(1, 10)]
                words = [cell["status"] + " ✓" * cell["certified"] if cell else "" for cell in row]
                yield f"| {domain} | {n} | " + " | ".join(words) + " |"


def main() -> None:
    results = json.loads(RESULTS.read_text())["cells"] if RESULTS.exists() else {}
    for command in (command_for(*cell) for cell in cells()):
        if command not in results:
            results[command] = settle(command)
            lines = ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in results.items())
            RESULTS.write_text('{"version": 1, "cells": {\n' + lines + "\n}}\n")
    print("\n".join(tables(results)))


if __name__ == "__main__":
    main()
