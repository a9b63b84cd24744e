# In a clone: conda env create -f environment.yml. pip takes the dependencies from pyproject.toml.
name: pjrplus
channels: [conda-forge, nodefaults]
dependencies:
  # From 3.14 on, pip needs a compiler for Snakemake, and OR-Tools has no wheel for 3.15.
  - python>=3.11,<3.14
  - pip
  - pip:
      - .
