"""Measures each speed target beside its baseline, and prints a table: python -m tests.benchmarks [PART ...]"""

import json
import os
import platform
import subprocess
import sys
import tempfile

PARTS = ["model.exact", "model.dense", "model.sparse", "files.linear"]
PARTS += ["window.launch", "window.frames", "window.stalls"]


def main():
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| work | measured | baseline | result | target | holds |\n|---|---|---|---|---|---|")
    missed = 0
    for part in [x for x in PARTS if not sys.argv[1:] or any(word in x for word in sys.argv[1:])]:
        module, name = part.split(".")
        # A process for each part keeps memory peaks and caches apart.
        code = f"import json; from tests.benchmarks.{module} import {name}; print(json.dumps(list({name}())))"
        with tempfile.TemporaryDirectory() as folder:
            environment = os.environ | {"XDG_DATA_HOME": folder}
            out = subprocess.run([sys.executable, "-c", code], stdout=subprocess.PIPE, env=environment, check=True)
        for *cells, holds in json.loads(out.stdout):
            missed += not holds
            print(f"| {' | '.join(cells)} | {'yes' if holds else '**no**'} |", flush=True)
    return 1 if missed else 0


sys.exit(main())
