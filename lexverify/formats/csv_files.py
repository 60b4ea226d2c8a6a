"""CSV and TSV."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from lexverify.formats.completion import Reading, ReadOptions
from lexverify.formats.scores import read_scores
from lexverify.formats.table_layout import FORMULA_STARTS, Row
from lexverify.model import Allocation, InputError, Instance
from lexverify.model.limits import MAX_CELLS

_DELIMITERS = "\t;|,"


def read_csv(text: str, options: ReadOptions) -> Reading:
    if declared := re.match(r'"?sep=([\t;|,])"?\n', text):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text, candidate))
    if text.count(delimiter) + text.count("\n") > 2 * MAX_CELLS:
        raise InputError(f"the table is over the limit of {MAX_CELLS:,} cells")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows: list[Row] = [(reader.line_num, list(cells)) for cells in reader if cells]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    return read_scores(rows, options)


def _fit(text: str, delimiter: str) -> int:
    """How many of the first rows the delimiter splits into the same number of cells."""
    reader = csv.reader(io.StringIO(text[: 2**22]), delimiter=delimiter, skipinitialspace=True)
    try:
        widths = Counter(len(cells) for cells in islice(filter(None, reader), 50) if len(cells) > 1)
    except csv.Error:
        return 0
    return max(widths.values(), default=0)


def write_rows(rows: Iterable[Sequence[object]]) -> str:
    """CSV in which no text can be taken for a formula."""
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(
        [f"'{c}" if isinstance(c, str) and c.startswith(FORMULA_STARTS) else c for c in row]
        for row in rows
    )
    return output.getvalue()


def write_records(records: Sequence[Mapping[str, object]]) -> str:
    columns = list(records[0]) if records else []
    return write_rows([columns, *([record[column] for column in columns] for record in records)])


def write_csv(instance: Instance, allocation: Allocation | None = None) -> str:
    """An instance as a table of scores, or an allocation as one row for each item."""
    m = instance.m
    rows: list[Sequence[object]]
    if allocation is None:
        rows = [["agent", *instance.items]]
        for agent, ranks, goods in zip(instance.agents, instance.ranks, instance.goods):
            rows.append([agent, *((m - ranks[o]) * (1 if o in goods else -1) for o in range(m))])
    else:
        rows = [["agent", "item", "kind", "rank"]]
        for i, bundle in enumerate(allocation.bundles):
            for o in sorted(bundle, key=instance.ranks[i].__getitem__):
                kind = "good" if o in instance.goods[i] else "chore"
                rows.append([instance.agents[i], instance.items[o], kind, instance.ranks[i][o] + 1])
    return write_rows(rows)
