"""An instance or allocation as HTML, which is how a notebook shows it."""

from html import escape

from lexverify.model import Allocation, Instance


def as_text(name: str) -> str:
    # A notebook typesets whatever stands between two dollar signs of one text node.
    return escape(name).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def write_html(instance: Instance, allocation: Allocation | None = None) -> str:
    names = [as_text(item) for item in instance.items]
    rows = []
    for i, agent in enumerate(instance.agents):
        entries = []
        for o in instance.orders[i]:
            entry = f"{names[o]}<sup>{'+' if o in instance.goods[i] else '&minus;'}</sup>"
            held = allocation is not None and allocation.owners[o] == i
            entries.append(f"<u><b>{entry}</b></u>" if held else entry)
        order = " &#9655; ".join(entries)
        rows.append(f'<tr><th>{as_text(agent)}</th><td style="text-align:left">{order}</td></tr>')
    notes = "".join(f"<p>{as_text(note)}</p>\n" for note in instance.notes)
    return "<table>\n" + "\n".join(rows) + "\n</table>\n" + notes
