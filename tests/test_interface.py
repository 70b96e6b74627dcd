"""The public names, their arguments and the command line's flags, held against `interface.txt`.

Programs rely on every line of that file. `python tests/test_interface.py` prints the lines of today.
"""

import argparse
import importlib
import inspect
import re
from pathlib import Path

import ftdiam as fd
from ftdiam.cli._main import _parser

ROOT = Path(__file__).parent.parent
MODULES = ["ftdiam", "ftdiam.analysis", "ftdiam.cli", "ftdiam.dso", "ftdiam.generators", "ftdiam.testing"]


def parameters(function):
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values() if each.name != "self"]
    return str(inspect.Signature(bare))


def results():
    """What only the library makes. Its attributes are public, and its constructors are not."""
    oracle = fd.ExactOracle(fd.Graph([(0, 1), (1, 2), (2, 0)]))
    swept, sampled = fd.sweep(oracle), fd.simulate(oracle, 0.5, samples=1)
    made = [oracle.explain(), swept, swept.ranking, swept.ranking[0], sampled, sampled.disconnection]
    demands = fd.DemandOracle.between(oracle.graph)
    ranked = fd.criticality(demands)
    made += [demands.impact(), demands.demands, demands.demands[0], ranked, ranked.ranking, ranked.ranking[0]]
    risk = fd.availability(demands, 0.5)
    made += [fd.worst_case(oracle, 1), risk, risk.causes[0]]
    return [*made, demands.route(0), fd.generators.lower_bound([1])]


def class_lines(path, cls, instance):
    bases = [base.__name__ for base in cls.__mro__[1:] if base.__name__ in fd.__all__ + fd.dso.__all__]
    bases += [base.__name__ for base in (ValueError, MemoryError) if issubclass(cls, base)]
    has_constructor = instance is None and inspect.isfunction(cls.__init__)
    yield path + (parameters(cls.__init__) if has_constructor else "") + "".join(f" is {base}" for base in bases)
    standard = {name for base in cls.__mro__ if not base.__module__.startswith("ftdiam") for name in vars(base)}
    for name in dir(cls if instance is None else instance):
        if not name.startswith("_") and name not in standard:
            member = getattr(cls, name, None)
            yield f"{path}.{name}" + (parameters(member) if callable(member) else "")


def python_lines():
    instances = results()
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            if isinstance(value, type):
                yield from class_lines(path, value, next((each for each in instances if isinstance(each, value)), None))
            else:
                yield path + (parameters(value) if callable(value) else "")


def command_lines():
    commands = next(action for action in _parser()._actions if action.dest == "command").choices
    for command, parser in commands.items():
        for action in parser._actions:
            if argparse.SUPPRESS not in (action.help, action.default):
                facts = {name: getattr(action, name) for name in ("nargs", "default")}
                facts |= {"required": action.required or None}
                described = "".join(f" {name}={value}" for name, value in facts.items() if value is not None)
                for flag in action.option_strings or [action.metavar]:
                    yield f"ftdiam {command} {flag}{described}"
                    yield from (f"ftdiam {command} {flag} {choice}" for choice in action.choices or ())


def interface():
    return sorted([*python_lines(), *command_lines()])


def test_the_interface_is_the_recorded_one():
    recorded, found = set((ROOT / "tests" / "interface.txt").read_text(encoding="utf-8").splitlines()), set(interface())
    assert sorted(recorded - found) == [], "programs rely on these; see CONTRIBUTING.md"
    assert sorted(found - recorded) == [], "these would be public for ever; if that is meant, add them to interface.txt"


def test_no_other_module_looks_public():
    package = Path(fd.__file__).parent
    files = (path.relative_to(package).with_suffix("") for path in package.rglob("*.py"))
    modules = {".".join(["ftdiam", *file.parts]).removesuffix(".__init__") for file in files}
    assert {module for module in modules if "._" not in module} == {*MODULES, "ftdiam.errors"}


def test_the_docs_mention_every_name_and_flag():
    pages = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    code = " ".join(re.findall(r"```.*?```|`[^`]+`", pages, re.DOTALL))
    names = {word for line in python_lines() for word in re.findall(r"\b[A-Za-z_]\w*", line)}
    flags = {line.split()[2] for line in command_lines()}
    assert sorted((names | flags) - set(re.findall(r"[-\w]+", code)) - {"is"}) == []


if __name__ == "__main__":
    print(*interface(), sep="\n")
