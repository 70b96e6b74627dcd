"""Files that ask for too much are refused before the memory is taken, and no file makes us open another."""

import bz2
import gzip
import lzma

import pytest

import ftdiam as fd
from reading import read_text

MIB = 2**20


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p sp 2000000000 1\na 1 2 3", "limit is 1000000 vertices with no edge"),
        ("p sp 2000000000 2000000000\na 1 2 3", "claims 2000000000 edges, but the file holds 1"),
        ("p sp 3000000000 1\na 1 2 3", "from 0 to 2147483647"),
        ("%%MatrixMarket matrix coordinate real general\n999999999 999999999 999999999\n1 2 3", "holds 1"),
        ("<NUMBER OF NODES> 999999999\n<NUMBER OF LINKS> 0", "no edge"),
        ("graph [ " + "a [ " * 10_000, "nesting"),
        ('{"a": ' + "[" * 10_000, "nesting"),
        ('{"edges": [{"source": ' + "[" * 10_000, "nesting"),
        ("<graphml>" + "<a>" * 10_000, "nesting"),
        ("<graphml>" + '<graph><node id="a">' * 10_000, "nesting"),
        ("<graphml>" + "".join(f'<key id="{id}"/>' for id in range(20_001)), "more keys"),
        (f'<graphml><key id="label"><default>{"x" * 10_001}</default></key>', "key is longer"),
        ("a,b\nb,c\n" * 300 + "x," * 30_000, "more cells"),
    ],
    ids=lambda text: text[:30],
)
def test_limits(text, cause):
    with pytest.raises(fd.FormatError, match=cause):
        read_text(text)


def test_a_metis_header_that_claims_too_much():
    with pytest.raises(fd.FormatError, match="cut short"):
        read_text("2000000000 2000000000\n2\n1", format="metis")


def test_long_lines():
    with pytest.raises(fd.FormatError, match="line 2: the line is longer"):
        read_text(b"p sp 1 0\nc" + b"c" * (32 * MIB))


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_a_small_file_that_unpacks_to_gigabytes(pack):
    with pytest.raises(fd.FormatError, match="unpack to more than the limit"):
        read_text(pack(b"\n" * (4 * MIB)) * (20 if pack is gzip.compress else 1000))


@pytest.mark.parametrize("place", ['<node id="&e;"/>', '<node id="a"><data key="label">&e;</data></node>'])
def test_declared_entities_are_never_expanded(place, tmp_path):
    other = tmp_path / "other.txt"
    other.write_text("private")
    for entity in (f'SYSTEM "{other.as_uri()}"', '"private"'):
        with pytest.raises(fd.FormatError, match="entity") as refusal:
            read_text(f"<!DOCTYPE graphml [<!ENTITY e {entity}>]><graphml><graph>{place}</graph></graphml>")
        assert "private" not in str(refusal.value)
