# For conda users: conda env create --file envs/environment.yaml
name: ionflow
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11
  - pip
  - pip:
      - --requirement requirements.txt
