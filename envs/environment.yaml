# For `conda env create`, and for `snakemake --sdm conda`.
name: mprasweep
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
