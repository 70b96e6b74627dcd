"""An MkDocs hook that lays the site out like the repository, so that one link works in both."""

from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

# What the pages link to outside docs/.
OUTSIDE = (
    "README.md",
    "CONTRIBUTING.md",
    "LICENSE",
    "python/ftdiam/data/NOTICE.md",
    "examples/simulator.py",
    "rust/core/examples/simulator.rs",
)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    root = str(Path(config.docs_dir).parent)
    of_theme = [file for file in files if file.src_dir != config.docs_dir]
    paths = [f"docs/{file.src_uri}" for file in files if file not in of_theme and file.inclusion.is_included()]
    return Files(
        of_theme + [File(path, root, config.site_dir, config.use_directory_urls) for path in (*OUTSIDE, *paths)]
    )
