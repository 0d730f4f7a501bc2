site_name: sinkhorn-detector
use_directory_urls: false
exclude_docs: "*.py"
theme:
  name: readthedocs
  # It would be fetched from a CDN.
  highlightjs: false
extra_css: [style.css]
hooks: [docs/typeset.py, docs/long_tables.py]
markdown_extensions:
  - pymdownx.arithmatex: {generic: true}
validation:
  anchors: warn
  omitted_files: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_section_style: list
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            members_order: source
            filters: ["!^_"]
nav:
  - index.md
  - Start here: [install.md, idea.md]
  - Reproduce the study: [results-paper.md, workflow.md, configuration.md, extending.md]
  - Use the detector: [tutorial.md, trust.md, results.md]
  - More on the study: [protocols.md, data.md, cluster.md, results-additions.md]
  - More on the detector: [command.md, files.md, images.md, python.md, handing-on.md, api.md]
  - How it works: [method.md, guarantees.md, speed.md, architecture.md]
