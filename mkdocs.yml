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
  - Reproduce and extend the study:
      - results-paper.md
      - results-additions.md
      - workflow.md
      - extending.md
      - configuration.md
      - cluster.md
      - protocols.md
      - data.md
  - Use the detector: [tutorial.md, images.md, trust.md, handing-on.md, command.md, files.md, python.md, api.md]
  - How well it works:
      - results.md
      - results-tables.md
      - results-guarantees.md
      - results-sites.md
      - results-images.md
      - speed.md
  - How it works: [method.md, guarantees.md, architecture.md]
