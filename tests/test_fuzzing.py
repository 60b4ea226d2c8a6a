"""Any bytes give an instance or a clear error."""

import contextlib
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_preflib import BIDS, NAMES
from test_reading import CSV, JSON, ROWS, TEXT, workbook

import lexverify
from lexverify import InputError

SAMPLES = {
    "a.txt": TEXT.encode() + rb'x: \underline{wash up^-} \rhd "well-being"+ ~ caf' + "é+".encode(),
    "a.csv": CSV.encode(),
    "a.json": JSON.encode(),
    "a.toi": (NAMES + "2: 1,{2,3}\n1: 3").encode(),
    "old.toi": b"2\n0,a\n1,b\n3,3,2\n2,{1,0}\n1,1",
    "a.cat": (BIDS + "1: {1,2},3").encode(),
    "a.xlsx": workbook(ROWS),
}
PIECES = [
    c.encode()
    for c in [
        *'\n\r\t\0 "\\,;:>#{}[]+-_^$~.=019eé²\x85\x1c',
        "\\u0000",
        "\\ud800",
        "null",
        "9" * 30,
    ]
]
edits = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 6), st.sampled_from(PIECES) | st.binary(max_size=2)),
    max_size=4,
)
LENIENT = {"sign": "goods", "ties": "random", "unranked": "last", "zeros": "chores"}


def read(path, data, options):
    path.write_bytes(data)
    try:
        instance = lexverify.load(path, **options)
    except InputError as error:
        message = str(error)
    else:
        assert lexverify.parse(str(instance), format="text") == instance
        return
    assert path.name in message
    assert message.isprintable()


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=300)
@given(edits=edits, lenient=st.booleans(), named=st.booleans())
def test_damaged_files(tmp_path, name, edits, lenient, named):
    data = SAMPLES[name]
    for where, length, piece in edits:
        start = int(where * len(data))
        data = data[:start] + piece + data[start + length :]
    read(tmp_path / (name if named else "file"), data, LENIENT if lenient else {})


@pytest.mark.parametrize("name", SAMPLES)
@given(data=st.binary(max_size=60) | st.lists(st.sampled_from(PIECES), max_size=30).map(b"".join))
def test_any_bytes(tmp_path, name, data):
    read(tmp_path / name, data, LENIENT)


json_values = st.recursive(
    st.none() | st.integers() | st.sampled_from(["o1", "o2", "o1+", "1", ""]),
    lambda inner: (
        st.lists(inner)
        | st.dictionaries(
            st.sampled_from(["1", "2", "agents", "allocation", "notes", "version"]), inner
        )
    ),
    max_leaves=8,
)


@settings(max_examples=300)
@given(json_values)
def test_any_json_as_an_instance_or_an_allocation(tmp_path, value):
    read(tmp_path / "a.json", json.dumps(value).encode(), {})
    with contextlib.suppress(InputError):
        allocation = lexverify.load_allocation(tmp_path / "a.json", lexverify.load("rm-not-po"))
        assert len(allocation.owners) == 2
