#!/usr/bin/env bash
# Writes requirements.txt and requirements-dev.txt from pyproject.toml, for every Python from 3.11. Needs uv.
set -euo pipefail
cd "$(dirname "$0")/.."
pin() { uv pip compile pyproject.toml --universal --python-version 3.11 --no-header --no-annotate --quiet "$@"; }
pin --output-file requirements.txt
pin --extra dev --constraint requirements.txt | grep --invert-match --line-regexp --fixed-strings --file requirements.txt \
    >requirements-dev.txt
