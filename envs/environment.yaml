# For conda users, in a checkout: conda env create --file envs/environment.yaml
# It is the one environment of the whole run. conda runs pip in this file's folder.
name: ionflow
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11
  - pip
  - pip:
      - --requirement requirements.txt
      - --editable ..
