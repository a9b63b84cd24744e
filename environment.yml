# The dependencies of pyproject.toml, for conda users. Then: pip install --no-deps .
name: pjrplus
channels: [conda-forge, bioconda, nodefaults]
dependencies:
  - python>=3.11
  - gmpy2>=2.2
  - jsonschema>=4.18
  - matplotlib>=3.8
  - networkx>=3.2
  - numba>=0.61
  - numpy>=2.0
  - pandas>=2.2
  - pulp<4
  - pyarrow>=16
  - pyyaml>=6
  - rich>=13
  - scipy>=1.13
  - seaborn>=0.13.2
  - snakemake>=9.10,<10
  - threadpoolctl>=3.5
  - typer>=0.16
  - pip
  - pip:
      - pabutools>=1.2.3,<2
      - prefsampling>=0.1.24,<0.2
