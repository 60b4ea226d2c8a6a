"""show, examples, generate and export."""

import json
import random
from pathlib import Path
from typing import Any

import click

import lexverify
from lexverify.answers.exporting import EXPORT_FORMATS
from lexverify.cli import options as shared
from lexverify.cli import output as out
from lexverify.formats import OUTPUT_FORMATS
from lexverify.formats.examples import EXAMPLES
from lexverify.generators.random_instances import DOMAINS
from lexverify.generators.reductions import REDUCTIONS
from lexverify.model import Instance

format_option = click.option(
    "--format",
    "style",
    type=shared.one_of(*OUTPUT_FORMATS),
    help="[default: text, or as -o suggests]",
)


def _write(
    instance: Instance, style: str | None, output: str | None, as_json: bool, **more: Any
) -> None:
    if output or not as_json:
        kind = style or shared.format_of(output, default="text")
        out.deliver(lexverify.show(instance, kind), output)
    if as_json:
        out.print_json(json.loads(lexverify.show(instance, "json")) | more)


@click.command(cls=shared.Command)
@click.argument("source", metavar="INSTANCE")
@click.option("--allocation", "allocation_file", metavar="FILE", help="Mark this allocation in it.")
@format_option
@shared.output_option
@shared.json_option
@shared.reading_options
def show(
    source: str,
    allocation_file: str | None,
    style: str | None,
    output: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Print an instance as it was read, or convert it.

    \b
    Examples:
      lexverify show no-efx
      lexverify show no-efx --format latex
    """
    encoding = options["encoding"]
    instance = shared.read_instance(source, options)
    if allocation_file is None:
        _write(instance, style, output, as_json)
        return
    allocation = lexverify.load_allocation(allocation_file, instance, encoding)
    kind = "json" if as_json else style or shared.format_of(output, default="text")
    out.deliver(lexverify.show(allocation, kind), output)


@click.command()
@shared.json_option
def examples(as_json: bool) -> None:
    """List the built-in instances, whose names serve as INSTANCE.

    \b
    Example:
      lexverify examples
    """
    rows = [
        {"name": name, "summary": example.summary, "instance": str(lexverify.parse(example.text))}
        for name, example in EXAMPLES.items()
    ]
    if as_json:
        out.print_json({"examples": rows})
    else:
        out.print_table(("name", "what it shows"), lexverify.examples().items(), ["what it shows"])


@click.command()
@click.option("--agents", type=int, metavar="N")
@click.option("--items", type=int, metavar="M")
@click.option("--domain", type=shared.one_of(*DOMAINS), help="[default: subjective]")
@click.option(
    "--mallows", type=float, metavar="PHI", help="Mallows orders: 0 is identical, 1 uniform."
)
@click.option("--types", type=int, metavar="K", help="Draw only K distinct agents.")
@click.option("--reduction", metavar="NAME", help=f"One of {', '.join(REDUCTIONS)}.")
@click.option("--size", type=int, help="The variables or vertices of a random source to reduce.")
@click.option(
    "--answer", type=shared.one_of("exists", "none"), help="Draw a source with this answer."
)
@click.option(
    "--dimacs", metavar="FILE", help="Reduce this formula; its clauses also serve as edges."
)
@click.option(
    "--timeout",
    type=shared.SECONDS,
    default=60.0,
    show_default=True,
    metavar="SECONDS",
    help="For solving the source.",
)
@click.option("--seed", type=int, help="[default: a new one, which is reported]")
@format_option
@shared.output_option
@shared.json_option
def generate(
    reduction: str | None,
    timeout: float,
    seed: int | None,
    style: str | None,
    output: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Make a random instance, or a hard one whose answer is known.

    \b
    Examples:
      lexverify generate --agents 3 --items 6 --domain terrible --seed 1
      lexverify generate --reduction sat-ef --size 4 --answer none --seed 1 -o hard.txt
    """
    given = {name: value for name, value in options.items() if value is not None}
    stray = [name for name in given if (name in ("size", "answer", "dimacs")) != bool(reduction)]
    if stray:
        raise click.UsageError(
            f"--{stray[0]} {'does not go with' if reduction else 'needs'} --reduction."
        )
    if not reduction and not {"agents", "items"} <= given.keys():
        raise click.UsageError("give --agents and --items, or --reduction.")
    if seed is None and "dimacs" not in given:
        seed = random.randrange(10**6)
        out.note(f"Note: --seed {seed} repeats this instance.")
    if reduction:
        reduced = lexverify.generate_reduction(reduction, seed=seed, timeout=timeout, **given)
        instance, known = reduced.instance, {"query": reduced.query, "answer": reduced.answer}
        out.note(f"Note: {instance.notes[0]}")
    else:
        instance, known = lexverify.generate(seed=seed, **given), {}
    _write(instance, style, output, as_json, seed=seed, **known)


@click.command(cls=shared.Command)
@click.argument("source", metavar="INSTANCE")
@click.argument("query")
@click.option(
    "--format", "style", type=shared.one_of(*EXPORT_FORMATS), help="[default: as -o suggests]"
)
@click.option("-o", "--output", metavar="FILE", required=True, help="The file to write.")
@shared.json_option
@shared.reading_options
def export(
    source: str, query: str, style: str | None, output: str, as_json: bool, **options: Any
) -> None:
    """Write QUERY as a complete model for another solver.

    \b
    Example:
      lexverify export no-efx EFX+PO --format dimacs -o efx.cnf
    """
    by_suffix = {".lp": "lp", ".pb": "cpsat", ".pbtxt": "cpsat"}
    style = style or by_suffix.get(Path(output).suffix.lower(), "dimacs")
    instance = shared.read_instance(source, options)
    lexverify.export(instance, query, style, output)
    if as_json:
        out.print_json({"format": style, "file": output}, instance)
    else:
        out.note(f"Wrote {output} ({style}).")
