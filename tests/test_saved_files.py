"""Every type, from the files of earlier releases, from a new file and from a pickle."""

import itertools
import pickle
from pathlib import Path

import numpy as np
import pytest

import brute
import ftdiam as fd
from saved.write import BUILDERS

FILES = sorted(Path(__file__).parent.glob("saved/*/*.ftd"))


def answers_and_truths(index, built):
    """Over a spread of the scenarios of up to two failures. The truth is on the graph and terminals of `built`."""
    graph, vertices = built.graph, range(built.graph.n_vertices)
    for size in range(min(getattr(index, "sensitivity", None) or 2, 2) + 1):
        scenarios = list(itertools.combinations(range(graph.n_edges), size))
        for failures in scenarios[:: 1 + len(scenarios) // 200]:
            failures = graph._failure_ids(failures)
            table = brute.distances(graph, failures)
            if isinstance(index, fd.dso.AllPairsDSO):
                yield index.distances(vertices, vertices, failures), table
            elif isinstance(index, fd.dso.SingleSourceDSO):
                yield index.distances(vertices, failures), table[built.source]
            elif isinstance(index, fd.Router):
                yield index.distances(None, None, failures), table
            elif isinstance(index, fd.DemandOracle):
                sides = [side % len(table) for side in built._native.terminals()]
                pairs = ((each.source, each.target) for each in built.demands)
                ends = (
                    [side if end is None else [graph.index(end)] for end, side in zip(pair, sides, strict=True)]
                    for pair in pairs
                )
                yield index.distances(failures), [table[np.ix_(*pair)].min() for pair in ends]
            else:
                table[np.isinf(table) & (getattr(built, "unreachable", None) == "skip")] = 0
                yield (
                    index.query(failures),
                    brute.largest(table, *(side % len(table) for side in built._native.terminals())),
                )


@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file.parent.name}/{file.stem}")
def test_a_kept_file_answers_within_its_stretch(file):
    loaded, built = fd.load(file), BUILDERS[file.stem]()
    for name in "stretch", "sensitivity", "demands":
        assert getattr(loaded, name, None) == getattr(built, name, None)
    assert loaded.graph.labels == built.graph.labels and isinstance(built, type(loaded))
    np.testing.assert_equal(loaded.graph.to_arrays(), built.graph.to_arrays())
    has_links = file.read_bytes()[8] > 1  # The format's version.
    assert not has_links or loaded.graph.to_pandas().equals(built.graph.to_pandas())
    answers, truths = map(np.array, zip(*answers_and_truths(loaded, built), strict=True))
    assert (truths <= answers).all() and (answers <= getattr(loaded, "stretch", 1) * truths).all()
    assert np.isfinite(truths).mean() > 0.3


def described(index):
    names = [name for name in dir(index) if not name.startswith("_") and name != "graph"]
    return {name: getattr(index, name) for name in names if not callable(getattr(index, name))}


@pytest.mark.parametrize("name", BUILDERS)
def test_every_type_comes_back_the_same(name, tmp_path):
    built = BUILDERS[name]()
    built.save(tmp_path / "new")
    loaded, expected = fd.load(tmp_path / "new"), list(answers_and_truths(built, built))
    for twin in loaded, pickle.loads(pickle.dumps(built)), pickle.loads(pickle.dumps(loaded)):
        np.testing.assert_equal(list(answers_and_truths(twin, built)), expected)
        assert described(twin) == described(built)


def test_every_public_type_has_a_file():
    public = {vars(module)[name] for module in (fd, fd.dso) for name in module.__all__}
    savable = {cls for cls in public if isinstance(cls, type) and hasattr(cls, "save")} - {fd.Oracle}
    assert savable - {type(fd.load(path)) for path in FILES} == set()


def test_a_kept_map_has_its_shapes_and_its_system():
    loaded, built = fd.load(Path(__file__).parent / "saved/v7/exact-map.ftd").graph, BUILDERS["exact-map"]().graph
    assert loaded.to_geopandas().equals(built.to_geopandas())
    assert (loaded.to_geopandas().crs, loaded._unit) == ("EPSG:32633", "m")


def test_the_ladder_has_pivots():
    content = (Path(__file__).parent / "saved/v3/st-compact-pivots.ftd").read_bytes()
    after_tag = content.index(b"compact") + len("compact") + 8
    assert int.from_bytes(content[after_tag:][:8], "little") > 1
