"""Options that several commands share."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeVar

import click

from lexverify.cli.output import note
from lexverify.formats.completion import CHOICES, ReadOptions
from lexverify.formats.loading import load
from lexverify.model import Instance
from lexverify.model.limits import MAX_ITEMS

if TYPE_CHECKING:
    from lexverify.runner import Runner

F = TypeVar("F", bound=Callable[..., Any])


class Together:
    """Several options as one decorator."""

    def __init__(self, *options: Callable[[Any], Any]) -> None:
        self._options = options

    def __call__(self, function: F) -> F:
        for option in reversed(self._options):
            function = option(function)
        return function


def one_of(*choices: str) -> "click.Choice[str]":
    return click.Choice(choices, case_sensitive=False)


class _Numbers(click.ParamType[list[int]]):
    """5, 5,10,20 or 3-8."""

    name = "numbers"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        numbers: list[int] = []
        for part in str(value).split(","):
            span = re.fullmatch(r"\s*([0-9]{1,9})(?:\s*-\s*([0-9]{1,9}))?\s*", part)
            if not span or not int(span[1]) <= int(span[2] or span[1]) <= MAX_ITEMS:
                self.fail(f"{value!r} is not like 5, or 5,10,20, or 3-8, up to {MAX_ITEMS:,}.")
            numbers += range(int(span[1]), int(span[2] or span[1]) + 1)
        return list(dict.fromkeys(numbers))


NUMBERS = _Numbers()
SECONDS = click.FloatRange(min=0)

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
output_option = click.option("-o", "--output", metavar="FILE", help="Write to this file.")


def format_of(path: str | None, default: str) -> str:
    """The format that an output file's name suggests."""
    known = {"txt": "text", "json": "json", "csv": "csv", "tex": "latex", "html": "html"}
    return known.get((path or "").rpartition(".")[2].lower(), default)


class Reading(click.Option):
    """An option about the input file. `Command` lists these apart."""


class Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, is_reading in (("Options", False), ("Reading the instance", True)):
            options = [p for p in self.get_params(ctx) if isinstance(p, click.Option)]
            params = [option for option in options if isinstance(option, Reading) == is_reading]
            if records := [record for p in params if (record := p.get_help_record(ctx))]:
                with formatter.section(title):
                    formatter.write_dl(records)


def _reading(*names: str, **details: Any) -> Callable[[Any], Any]:
    if names[-1].lstrip("-") in CHOICES:
        details["type"] = one_of(*CHOICES[names[-1].lstrip("-")])
    return click.option(*names, cls=Reading, **details)


reading_options = Together(
    _reading("--sign", help="The sign of unsigned items, and of a PrefLib file's."),
    _reading("--agents", type=int, metavar="K", help="Take the first K agents or voters."),
    _reading("--ties", help="Break ties by the file's order of items, or at random."),
    _reading("--unranked", help="Put unranked items last, or as the worst chores."),
    _reading("--zeros", help="The sign of a score of zero."),
    _reading("--categories", metavar="ORDER", help="Signs and order, as in 'Yes+ > Maybe+ > No-'."),
    _reading("--decimal", help="The decimal mark in a table."),
    _reading("--sheet", metavar="NAME", help="The sheet of a workbook."),
    _reading("--agent-column", metavar="NAME", help="A table's column of agents, or none."),
    _reading("--skip-columns", metavar="NAMES", help="A table's columns that are not items."),
    _reading("--encoding", metavar="NAME", help="A code page, such as cp1252."),
    _reading("--input-format", "format", help="The format, if the file's name does not tell."),
    click.option("--seed", type=int, help="The seed of every random choice."),
)


def take_reading_options(options: dict[str, Any]) -> dict[str, Any]:
    given = {field.name: options.pop(field.name, None) for field in fields(ReadOptions)}
    return {name: value for name, value in given.items() if value is not None}


def read_instance(source: str, options: dict[str, Any]) -> Instance:
    """Takes the reading options out of `options`, and tells the user how the file was read."""
    instance = load(source, **take_reading_options(options))
    for remark in instance.notes:
        note(f"Note: {remark}")
    return instance


out_option = click.option("--out", metavar="FILE", help="Keep a run file, and resume from it.")
runner_options = Together(
    click.option("--jobs", "-j", type=int, help="Processes to use.  [default: all cores]"),
    out_option,
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
)


@contextmanager
def runner_from(options: dict[str, Any]) -> Iterator["Runner"]:
    """Takes the runner's options out of `options`, and shows progress while it is in use."""
    from lexverify.cli.progress import progress_display
    from lexverify.runner import Runner

    jobs, out, scheduler = (options.pop(name, None) for name in ("jobs", "out", "scheduler"))
    with progress_display() as progress:
        yield Runner(jobs, out, scheduler, progress)
