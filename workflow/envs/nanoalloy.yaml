# For `snakemake --software-deployment-method conda`, in a checkout. The tests do not cover it.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r ../../requirements.txt
