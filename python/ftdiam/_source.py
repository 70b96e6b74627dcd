"""Opening what the user names, and putting its name on errors."""

from __future__ import annotations

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, TypeAlias

from ._core import formats as native
from .errors import FormatError, GraphError, ResourceError

Source: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes] | IO[str] | IO[bytes]


def name_of(source: Source) -> str:
    """Empty for a stream without a name."""
    name = source if isinstance(source, (str, bytes, os.PathLike)) else getattr(source, "name", "")
    return os.fsdecode(name) if isinstance(name, (str, bytes, os.PathLike)) else ""


@contextmanager
def errors_in(name: str) -> Iterator[None]:
    try:
        yield
    except FormatError as error:
        raise FormatError(error.cause, name or None, error.line) from None
    except GraphError as error:
        raise FormatError(str(error), name or None) from None
    except MemoryError as error:
        raise ResourceError(f"{name or 'the file'}: {str(error) or 'there is not enough memory to read it'}") from None


def content_of(source: Source, encoding: str | None) -> bytes:
    """The bytes for the core, which finds the encoding itself unless we convert to UTF-8 here."""
    if isinstance(source, (str, bytes, os.PathLike)):
        with open(source, "rb") as file:
            content: str | bytes = file.read()
    elif hasattr(source, "read"):
        content = source.read()
    else:
        raise FormatError(f"expected a path or an open file, not a {type(source).__name__}")
    return recoded(content, encoding)


def recoded(content: str | bytes, encoding: str | None) -> bytes:
    if isinstance(content, bytes) and encoding is not None and (text := native.unpacked_text(content)) is not None:
        content = _decode(text, encoding)
    return codecs.BOM_UTF8 + content.encode(errors="surrogatepass") if isinstance(content, str) else content


def _decode(content: bytes, encoding: str) -> str:
    try:
        # The mark says more than an option that may be meant for another file of the same command.
        return content.decode("utf-8" if content.startswith(codecs.BOM_UTF8) else encoding)
    except (LookupError, TypeError):
        raise FormatError(f"{encoding!r} is no text encoding; examples are 'utf-8', 'cp1252' and 'utf-16'") from None
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise FormatError(f"the text is not {encoding}: {error.reason}", line=line) from None
    except ValueError as error:
        raise FormatError(f"the text is not {encoding}: {error}") from None
