#!/usr/bin/env bash
# Builds and tests with the lowest version of every dependency that pyproject.toml allows.
set -euo pipefail
python -m venv --clear build/floors
python - > build/floors/lowest.txt <<'END'
import re, tomllib

settings = tomllib.load(open("pyproject.toml", "rb"))
project = settings["project"]
extras = [wanted for extra in project["optional-dependencies"].values() for wanted in extra]
for wanted in settings["build-system"]["requires"] + project["dependencies"] + extras:
    name, floor = re.match(r"([\w-]+)(?:\[.*\])?>=([\d.]+)", wanted).groups()
    print(f"{name}=={floor}")
END
export PATH=$PWD/build/floors/bin:$PATH
python -m pip install --quiet 'pip>=25.1'
python -m pip install --quiet --requirement build/floors/lowest.txt --group build --group test
python -m pip install --quiet --no-build-isolation --editable . --constraint build/floors/lowest.txt \
  -Cbuild-dir=build/floors/build
cat build/floors/lowest.txt
python -m pytest -n 2
