# Used only with `snakemake --software-deployment-method conda`, in a checkout.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r ../../requirements.txt
