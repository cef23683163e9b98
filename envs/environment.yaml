# For `conda env create`, and for `snakemake --sdm conda`, which copies this file away from
# requirements.txt. So the direct pins stand here too; a test keeps them equal.
name: mprasweep
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - biopython==1.88
      - logomaker==0.8.7
      - matplotlib==3.11.2
      - netcdf4==1.7.6
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - plotly==7.2.0
      - pydantic==2.14.4
      - pygments==2.21.0
      - pyyaml==6.0.5
      - rich==15.0.0
      - scipy==1.17.1
      - seaborn==0.13.2
      - snakemake==9.27.2
      - snakemake-executor-plugin-slurm==2.8.0
      - threadpoolctl==3.8.0
      - xarray==2026.9.0
