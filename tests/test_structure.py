import ast
import re

import pytest
from helpers import ROOT

import lexverify

LAYERS = re.findall(r"^\| `(\w+)` \|", (ROOT / "docs/extending.md").read_text("utf-8"), re.M)


def layers_used_by(path):
    nodes = ast.walk(ast.parse(path.read_text("utf-8")))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    return {module.split(".")[1] for module in modules if module.startswith("lexverify.")}


@pytest.mark.parametrize(
    "folder", [p.parent for p in sorted(ROOT.glob("lexverify/*/__init__.py"))], ids=lambda p: p.name
)
def test_a_layer_imports_only_those_above_it(folder):
    allowed = {*LAYERS[: LAYERS.index(folder.name) + 1], "formats"}
    for path in folder.glob("*.py"):
        assert layers_used_by(path) <= allowed, path


def test_the_three_sources_of_truth_are_independent():
    assert layers_used_by(ROOT / "lexverify/engines/definitions.py") == {"model"}
    for path in ROOT.glob("lexverify/encodings/*.py"):
        assert layers_used_by(path) <= {"model", "encodings"}


def test_every_public_name_exists():
    assert sorted(name for names in lexverify._HOMES.values() for name in names) == sorted(
        lexverify.__all__
    )
    assert all(getattr(lexverify, name) for name in lexverify.__all__)


def test_the_encodings_folder_does_not_shadow_pythons():
    assert not (ROOT / "encodings/__init__.py").exists()
