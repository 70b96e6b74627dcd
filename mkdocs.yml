site_name: ftdiam
site_description: If these links fail, how far apart can my sources and targets get?
site_dir: target/site
strict: true
# Plain file names, so that the site can be read from a folder.
use_directory_urls: false
exclude_docs: |
  /site/*
  !/site/*.css
extra_css: [docs/site/wide.css]
hooks: [docs/site/layout.py]
watch: [README.md, CONTRIBUTING.md, python/ftdiam]

# Paths start at the root of the repository; see docs/site/layout.py.
nav:
  - Start: README.md
  - Tutorials:
      - From a CSV file to a report: docs/tutorial.md
      - A backbone's demands: docs/tutorial-backbone.md
      - The nearest hospital: docs/tutorial-roads.md
  - Manual:
      - Graphs and oracles: docs/api.md
      - docs/cli.md
      - docs/files.md
      - docs/maps.md
      - docs/analyses.md
      - docs/demands.md
      - docs/proofs.md
      - docs/reports.md
      - docs/saving.md
      - docs/embedding.md
      - docs/performance.md
      - Glossary: docs/glossary.md
  - Algorithms:
      - Exact answers: docs/exact.md
      - docs/paper.md
      - docs/paper-tables.md
      - docs/dsos.md
      - docs/writing-a-dso.md
  - API reference:
      - ftdiam: docs/reference/ftdiam.md
      - ftdiam.analysis: docs/reference/analysis.md
      - ftdiam.dso: docs/reference/dso.md
      - ftdiam.testing, generators, cli: docs/reference/tools.md
  - For maintainers:
      - CONTRIBUTING.md
      - docs/architecture.md
      - docs/saved-format.md
not_in_nav: NOTICE.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            docstring_style: null
            extensions: [docs/site/docstrings.py]
            filters: ["!^_"]
            inherited_members: true
            merge_init_into_class: true
            separate_signature: true
            show_attribute_values: false
            show_bases: false
            show_if_no_docstring: true
            show_signature_annotations: true
            show_source: false
            show_root_toc_entry: false
            show_symbol_type_heading: true
            line_length: 100
