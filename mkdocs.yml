site_name: sinkhorn-detector
use_directory_urls: false
exclude_docs: "*.py"
theme:
  name: readthedocs
  # It would be fetched from a CDN.
  highlightjs: false
extra_css: [style.css]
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
  - Start: [install.md, idea.md, tutorial.md, images.md, trust.md]
  - Reference: [command.md, files.md, python.md, api.md, guarantees.md]
  - Evidence:
      - results.md
      - results-tables.md
      - results-guarantees.md
      - results-sites.md
      - results-images.md
      - results-paper.md
      - speed.md
      - method.md
      - protocols.md
      - data.md
  - Workflow: [workflow.md, configuration.md, cluster.md, architecture.md]
