"""Tables of signed scores: agents in rows, items in columns."""

import re
from decimal import Decimal
from itertools import groupby

from lexverify.formats.completion import Ranking, Reading, ReadOptions, completion_note
from lexverify.formats.files import located
from lexverify.model import InputError
from lexverify.model.errors import listed, plural, quoted
from lexverify.model.instance import require_name
from lexverify.model.limits import require_size

Cell = str | Decimal
Row = tuple[int, list[Cell]]
"""A row's number in the file, and its cells."""

FORMULA_STARTS = ("=", "+", "-", "@", "'")
_MINUS = str.maketrans("−–—", "---")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*+|\.[0-9]+)([eE][-+]?[0-9]{1,4})?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})++(\.[0-9]*)?")
_SWAP_MARKS = str.maketrans(".,", ",.")
_SUMMARY = {"total", "totals", "sum", "average", "mean", "grand total"}
_NOTE = "Scores are read as an order (sign: good or chore; size: importance) and never added up."


def read_scores(rows: list[Row], options: ReadOptions, unit: str = "line") -> Reading:
    rows = [(number, [_stripped(cell) for cell in cells]) for number, cells in rows]
    rows = [(number, cells) for number, cells in rows if _filled(cells)]
    start = _header_index(rows)
    (header_number, header), body = rows[start], rows[start + 1 :]
    used = sorted({k for _, cells in rows[start:] for k in _filled(cells)})
    with located(f"{unit} {header_number}"):
        if not body:
            raise InputError("expected a header of items, then a row of scores for each agent")
        require_size(len(body), len(used) - 1)
        items = {k: _name(_at(header, k)) for k in used[1:]}
        _require_header(items, _name(_at(header, used[0])))
    mark = options.decimal or _decimal_mark(body, list(items), unit)
    rankings = []
    zeros = 0
    for number, cells in body[: options.agents]:
        agent = _name(_at(cells, used[0]))
        with located(f"{unit} {number}"):
            if agent.casefold() in _SUMMARY:
                raise InputError(f"{quoted(agent)} looks like a summary row; remove or rename it")
            scores = {
                item: _score(_at(cells, k), item, mark)
                for k, item in items.items()
                if _at(cells, k) != ""
            }
            if items and not scores and options.unranked is None:
                raise InputError(
                    f"{quoted(agent)} has no scores. Remove the row if it is a remark, "
                    "or pass --unranked if it is an agent"
                )
            rankings.append(_ranking(agent, f"{unit} {number}", scores, options))
        zeros += sum(score == 0 for score in scores.values())
    notes = [_NOTE]
    if start:
        notes.append(f"The header is {unit} {header_number}; the text above it was skipped.")
    if zeros:
        change = f"{plural(zeros, 'zero')} as least important {options.zeros}"
        notes.append(completion_note(change))
    return Reading(list(items.values()), rankings, notes)


def _stripped(cell: Cell) -> Cell:
    return " ".join(cell.split()) if isinstance(cell, str) else cell


def _filled(cells: list[Cell]) -> list[int]:
    return [k for k, cell in enumerate(cells) if cell != ""]


def _at(cells: list[Cell], column: int) -> Cell:
    return cells[column] if column < len(cells) else ""


def _name(cell: Cell) -> str:
    """Undoes the apostrophe that keeps a spreadsheet from running a name as a formula."""
    name = str(cell)
    return name[1:] if name.startswith("'") and name[1:].startswith(FORMULA_STARTS) else name


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, Decimal) or bool(re.fullmatch(r"[-+−–]?[0-9.,][-+0-9.,eE' ]*", cell))


def _header_index(rows: list[Row]) -> int:
    """The first row that reaches the table's last column. Titles above it are shorter."""
    if not rows:
        raise InputError("the table is empty")
    reach = [_filled(cells)[-1] for _, cells in rows]
    typical = sorted(reach)[len(reach) // 2]
    for k, (_, cells) in enumerate(rows[:-1]):
        below = rows[k + 1][1]
        scores_follow = any(_is_number(below[c]) for c in _filled(below)[1:])
        is_remark = len(_filled(cells)) <= 2 and reach[k] < typical
        if scores_follow and reach[k] > 0 and not is_remark:
            return k
    return 0


def _require_header(items: dict[int, str], corner: str) -> None:
    seen = set()
    for k, item in items.items():
        if not item:
            raise InputError(f"column {k + 1} has scores but no item name in the header")
        require_name("item", item)
        if item in seen:
            raise InputError(f"the header names {quoted(item)} twice")
        if item.casefold() in _SUMMARY:
            raise InputError(f"{quoted(item)} looks like a summary column; remove or rename it")
        seen.add(item)
    numeric = bool(items) and all(map(_is_number, items.values()))
    if numeric and corner and not re.match(r"(agent|voter|name|id)s?$", corner, re.IGNORECASE):
        raise InputError(
            "this looks like scores, not a header. Add a header of item names; if the items "
            "are named by numbers, leave the corner cell empty or write `agent` in it"
        )


def _read_number(text: str, mark: str) -> Decimal | None:
    text = re.sub(r"(?<=[0-9])[ '’](?=[0-9]{3}\b)", "", text.translate(_MINUS))
    text = re.sub(r"^([-+]) ", r"\1", text)
    if mark == "comma":
        text = text.translate(_SWAP_MARKS)
    if _GROUPED.fullmatch(text):
        text = text.replace(",", "")
    return Decimal(text) if len(text) < 5000 and _NUMBER.fullmatch(text) else None


def _decimal_mark(body: list[Row], columns: list[int], unit: str) -> str:
    """The mark that some cell proves to be the decimal one. 1,234 alone proves nothing."""
    doubtful = None
    for number, cells in body:
        for cell in (_at(cells, k) for k in columns):
            if isinstance(cell, str) and ("." in cell or "," in cell):
                point, comma = _read_number(cell, "point"), _read_number(cell, "comma")
                if (point is None) != (comma is None):
                    return "comma" if point is None else "point"
                if point != comma:
                    doubtful = doubtful or (number, cell)
    if doubtful and not _same_order_either_way(body, columns):
        raise InputError(
            f"{unit} {doubtful[0]}: {quoted(doubtful[1])} may be a decimal or a number in the "
            "thousands. Name the decimal mark with --decimal point|comma"
        )
    return "point"


def _same_order_either_way(body: list[Row], columns: list[int]) -> bool:
    def order(cells: list[Cell], mark: str) -> list[int]:
        numbers = [c if isinstance(c, Decimal) else _read_number(c, mark) for c in cells]
        sizes = [(number or Decimal(0)).copy_abs() for number in numbers]
        places = {size: place for place, size in enumerate(sorted(sizes))}
        return [places[size] for size in sizes]

    table = ([_at(cells, k) for k in columns] for _, cells in body)
    return all(order(cells, "point") == order(cells, "comma") for cells in table)


def _score(cell: Cell, item: str, mark: str) -> Decimal:
    score = cell if isinstance(cell, Decimal) else _read_number(cell, mark)
    if score is None or not score.is_finite():
        other_mark = _read_number(str(cell), "comma" if mark == "point" else "point") is not None
        hint = f" with a decimal {mark}, as the table is read (--decimal)" if other_mark else ""
        raise InputError(f"the score {quoted(str(cell))} for {quoted(item)} is not a number{hint}")
    return score


def _ranking(agent: str, place: str, scores: dict[str, Decimal], options: ReadOptions) -> Ranking:
    zeros = [item for item, score in scores.items() if score == 0]
    if zeros and options.zeros is None:
        raise InputError(
            f"agent {quoted(agent)} gives {listed(zeros)} a zero, which is neither a good nor a "
            "chore. Pass --zeros goods or --zeros chores"
        )

    def size(item: str) -> Decimal:
        return scores[item].copy_abs()  # abs() would round to 28 digits

    tiers = [
        [(item, scores[item] > 0 if scores[item] else options.zeros == "goods") for item in tied]
        for _, tied in groupby(sorted(scores, key=size, reverse=True), size)
    ]
    return Ranking(agent, place, tiers)
