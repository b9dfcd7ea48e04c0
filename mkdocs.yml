site_name: cgcolor
site_description: Prove how many colors a graph needs, in the terminal
site_dir: build/site
use_directory_urls: false # so that the site opens from disk
exclude_docs: |
  *.py
  __pycache__/
hooks: [docs/hooks.py]

# A broken link, anchor or picture is a warning, and a warning fails the build.
strict: true
validation:
  absolute_links: warn
  anchors: warn
  unrecognized_links: warn

theme:
  name: readthedocs
  highlightjs: false # it would load from another site

markdown_extensions:
  - pymdownx.highlight: { noclasses: true }
  - pymdownx.superfences
  - toc:
      permalink: true
      # The anchors that GitHub makes, so that one link serves both.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.venv/links]
          options:
            docstring_style: null
            extensions: [docs/reference.py]
            heading_level: 3
            members_order: source
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            filters: ["!^_"]
