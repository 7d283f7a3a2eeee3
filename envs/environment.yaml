# For conda users, in a checkout: conda env create --file envs/environment.yaml
# It is the one environment of the whole run. conda runs pip in this file's folder.
name: ionflow
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11,<3.14  # on a newer one, pip would have to compile some of the pins
  - pip
  - pip:
      - --requirement requirements.txt
      - --editable ..
