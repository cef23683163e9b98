# The manual as a site, built by `make docs`.
site_name: mprasweep
site_dir: build/site
use_directory_urls: false # so that the pages open from the disk, with no server
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
theme:
  name: readthedocs
  highlightjs: false # it would be fetched from the network
  custom_dir: docs/theme
exclude_docs: theme/
extra_css: [manual.css]
hooks: [scripts/mkdocs_hooks.py]

nav:
  - Home: index.md
  - Get started: [tutorial.md, loop.md]
  - Run sweeps: [figures.md, sampling.md, outputs.md, cluster.md, module.md]
  - Plan an experiment: [promoters.md, assays.md, design.md, discovery.md, pool.md]
  - Analyse reads: [measured.md, sites.md, naming.md, study.md, fit.md]
  - Methods and evidence:
      - methods/model.md
      - methods/differences.md
      - methods/assays.md
      - methods/design.md
      - methods/tables.md
      - methods/caller.md
      - methods/naming.md
      - methods/study.md
      - methods/fit.md
      - performance.md
  - Reference: [config.md, api.md, upgrading.md]
  - Change the code: [contributing.md, architecture.md]
not_in_nav: files/
