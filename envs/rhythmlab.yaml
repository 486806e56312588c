# The dependencies in pyproject.toml, with its `cluster` extra. docs/install.md has the commands.
name: rhythmlab
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - flask>=3.1
  - jinja2>=3.1
  - joblib>=1.4
  - lightgbm>=4.5
  - matplotlib-base>=3.9
  - numba>=0.62,<0.69
  - numpy>=2.0
  - openpyxl>=3.1.3
  - pandas>=2.2
  - platformdirs>=4
  - plotly>=6
  - pyarrow>=17
  - pydantic>=2.8
  - pyyaml>=6
  - requests>=2.32
  - scikit-learn>=1.6
  - scipy>=1.14
  - seaborn>=0.13
  - snakemake-executor-plugin-cluster-generic>=1.0
  - snakemake-executor-plugin-slurm>=2.8
  - snakemake-minimal>=9.27,<10
  - pysoundfile>=0.12
  - tenacity>=9
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - typer>=0.16
  - urllib3>=2.2
  - pip
  - pip:
      - wfdb>=4.3
