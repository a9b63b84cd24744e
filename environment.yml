# In a clone: conda env create -f environment.yml. pip takes the dependencies from pyproject.toml.
name: pjrplus
channels: [conda-forge, nodefaults]
dependencies:
  - python>=3.11
  - pip
  - pip:
      - .
