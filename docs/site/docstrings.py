"""A Griffe extension that puts the docstrings' examples into code blocks; Markdown would take `>>>` for a quotation."""

import re
from typing import Any

import griffe

# As for doctest, an example ends at a blank line.
EXAMPLE = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)


class FenceExamples(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            obj.docstring.value = EXAMPLE.sub(r"```pycon\n\g<0>\n```", obj.docstring.value).replace("<BLANKLINE>", "")
