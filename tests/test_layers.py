"""Imports point one way: within any folder of the package or the crate, no files or subfolders need each other."""

import ast
import re
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGE, CRATE = ROOT / "python", ROOT / "rust/core/src"


def run_time_imports(node):
    """Those inside functions too."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.ImportFrom) and child.level:
            yield child
        elif not (isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"):
            yield from run_time_imports(child)


def python_imports():
    for file in PACKAGE.glob("ftdiam/**/*.py"):
        user = file.relative_to(PACKAGE).with_suffix("").parts
        for node in run_time_imports(ast.parse(file.read_text("utf-8"))):
            for name in [node.module] if node.module else [alias.name for alias in node.names]:
                yield user, (*user[: -node.level], *name.split("."))


def rust_imports():
    """Tests may use anything, and an exported macro must name the public path."""
    for file in (file for file in CRATE.rglob("*.rs") if file.stem not in ("tests", "testing")):
        user = tuple(part for part in file.relative_to(CRATE).with_suffix("").parts if part != "mod")
        code = re.sub(r"//.*", "", re.split(r"#\[cfg\(test\)\]\n(?:#\[test\]|mod \w+ \{)", file.read_text("utf-8"))[0])
        for start, rest in re.findall(r"(?<![$\w])(crate|super(?:::super)*)::([a-z_:]+)", code):
            base = () if start == "crate" else user[: -start.count("super")]
            yield user, (*base, *rest.strip(":").split("::"))


@pytest.mark.parametrize("imports", [python_imports, rust_imports])
def test_there_is_no_cycle(imports):
    folders = defaultdict(TopologicalSorter)
    for user, used in imports():
        depth = next((at for at, (one, other) in enumerate(zip(user, used, strict=False)) if one != other), None)
        if depth is not None:
            folders["/".join(user[:depth])].add(user[depth], used[depth])
    assert len(folders) > 5
    for imports_within in folders.values():
        imports_within.prepare()
