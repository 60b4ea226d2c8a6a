"""What a release stored must open in every later one. Add samples here; never rewrite one."""

import shutil

import pytest
from helpers import DATA, ROOT

import lexverify
from lexverify import Runner

STORED = DATA / "stored"
THEOREM = ROOT / "encodings" / "no-efx"


def test_instance():
    assert lexverify.load(STORED / "instance-v1.json") == lexverify.load("no-efx")


@pytest.mark.parametrize(
    "folder",
    sorted([*STORED.glob("*certificate-v*/*"), *THEOREM.glob("*-certificate")]),
    ids=lambda folder: folder.name,
)
def test_certificates(folder):
    outcome = lexverify.recheck(folder, runner=Runner(jobs=1))
    assert outcome.valid, outcome.reason


RUNS = {
    "survey": lambda runner: lexverify.survey("EF", 3, 4, "goods", samples=60, runner=runner).rows[
        0
    ]["exists"],
    "validate": lambda runner: (
        lexverify.validate("table-efx-goods", 30, runner=runner)[0].instances
    ),
    "search": lambda runner: lexverify.search_without("EFX", 2, 3, runner=runner).cubes_settled,
}


@pytest.mark.parametrize(("command", "expected"), [("survey", 16), ("validate", 30), ("search", 7)])
def test_a_finished_run_is_replayed_with_no_new_work(tmp_path, command, expected):
    sample = STORED / f"run-v1-{command}.jsonl"
    copy = shutil.copy(sample, tmp_path / "run")
    assert RUNS[command](Runner(jobs=1, out=copy)) == expected
    assert copy.read_bytes() == sample.read_bytes()


@pytest.mark.parametrize(("kind", "name"), [("dimacs", "efx.cnf"), ("lp", "efx.lp")])
def test_the_theorems_files_are_current(tmp_path, kind, name):
    lexverify.export(lexverify.load("no-efx"), "EFX", kind, tmp_path / name)
    assert (tmp_path / name).read_text() == (THEOREM / name).read_text()
    assert lexverify.load(THEOREM / "efx-certificate/instance.txt") == lexverify.load("no-efx")
