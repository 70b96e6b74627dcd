"""The examples in the docstrings, the README and docs/ run as written."""

import doctest
import importlib
import pkgutil
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import ftdiam as fd

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
MODULES = [module.name for module in pkgutil.walk_packages(fd.__path__, "ftdiam.") if "__main__" not in module.name]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(fd.__file__).resolve().parent.parent))
    monkeypatch.setenv("PYTHONIOENCODING", "utf-8")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", MODULES)
def test_docstrings(name):
    module = importlib.import_module(name)
    assert doctest.testmod(module, extraglobs={"fd": fd}, optionflags=FLAGS).failed == 0


def run_python(code, names, page):
    example = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), 0)
    if not example.examples:
        exec(compile(code, str(page), "exec"), names)
        return
    assert doctest.DocTestRunner(optionflags=FLAGS).run(example, clear_globs=False).failed == 0
    names.update(example.globs)


def run_console(transcript):
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", transcript, re.MULTILINE):
        program, *arguments = shlex.split(command, comments=True)
        assert program == "ftdiam", "a console block holds ftdiam commands; other commands go into a sh block"
        done = subprocess.run([sys.executable, "-m", "ftdiam", *arguments], capture_output=True, encoding="utf-8")
        assert done.returncode in (0, 1), done.stderr
        assert doctest.OutputChecker().check_output(expected, done.stdout, FLAGS), f"{command}\n{done.stdout}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page):
    """Runs `python` and `console` blocks in order. A block headed `csv title="x.csv"` is first saved as that file."""
    text, names = page.read_text(encoding="utf-8"), {"__name__": "__docs__"}
    for language, title, body in re.findall(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', text, re.MULTILINE | re.DOTALL):
        if title:
            Path(title).write_text(body, encoding="utf-8")
        elif language == "python":
            run_python(body, names, page)
        elif language == "console":
            run_console(body)
    for link in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", text):
        assert (page.parent / link).exists(), f"{page.name} links to {link}"
