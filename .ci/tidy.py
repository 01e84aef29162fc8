#!/usr/bin/env python3
"""Runs clang-tidy on the built sources, except those that passed before with the same content.

In a unity build a source is all of a folder's files, so the system's headers are read once for them.

Usage: tidy.py BUILD_FOLDER [SOURCE_FOLDER...]
"""

import functools
import hashlib
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = "clang-tidy-19"
# Without the precompiled headers, a missing #include shows too.
GCC_ONLY = re.compile(r" -fno-crossjumping| --param=\S+| -Winvalid-pch -include \S+")
ROOT = Path(__file__).resolve().parent.parent
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "bumpless-tidy"


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@functools.cache
def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else "missing"


def project_inputs(build: Path) -> dict[Path, list[Path]]:
    """Maps each source that was compiled to the project's files that it consists of."""
    inputs: dict[Path, list[Path]] = {}
    for record in output_of("ninja", "-C", str(build), "-t", "deps").split("\n\n"):
        names = [line.strip() for line in record.splitlines()[1:]]
        paths = [Path(os.path.normpath(build / name)) for name in names if not name.startswith("/usr/")]
        if source := next((path for path in paths if path.suffix == ".cpp"), None):
            inputs[source] = [path for path in paths if path.is_relative_to(ROOT) and not path.is_relative_to(build)]
    return inputs


def is_clean(build: Path, source: Path, mark: Path) -> bool:
    command = [TIDY, "-p", str(build / "tidy"), "--quiet", "--extra-arg=-Wno-everything", str(source)]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode == 0:
        mark.touch()
    else:
        print(result.stdout or result.stderr, flush=True)
    return result.returncode == 0


def mark_of(inputs: list[Path], setup: str) -> Path:
    content = setup + "".join(f"{path.relative_to(ROOT)}:{digest(path)}" for path in sorted(set(inputs)))
    return PASSED / hashlib.sha256(content.encode()).hexdigest()


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    folders = [Path(name).resolve() for name in sys.argv[2:]] or [ROOT]
    commands = GCC_ONLY.sub("", (build / "compile_commands.json").read_text())
    (build / "tidy").mkdir(exist_ok=True)
    (build / "tidy" / "compile_commands.json").write_text(commands)
    compiled = {Path(entry["file"]) for entry in json.loads(commands)}
    # Where each would stand in the checkout, since a unity source stands in the build folder.
    places = {source: source for source in compiled if not source.is_relative_to(build)}
    for source in compiled:
        if source.is_relative_to(build) and source.name.startswith("unity_"):
            places[source] = ROOT / source.read_text().split('"')[1]
    sources = sorted(source for source, place in places.items() if any(map(place.is_relative_to, folders)))
    inputs = project_inputs(build)
    setup = output_of(TIDY, "--version") + digest(ROOT / ".clang-tidy")
    PASSED.mkdir(parents=True, exist_ok=True)
    if unbuilt := [str(source.relative_to(ROOT)) for source in sources if source not in inputs]:
        print("Build these before linting them:", *unbuilt)
        return 1
    marks = {source: mark_of(inputs[source], setup) for source in sources}
    due = [source for source in sources if not marks[source].exists()]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failed = sum(pool.map(lambda source: not is_clean(build, source, marks[source]), due))
    print(f"clang-tidy: {len(sources) - failed} of {len(sources)} sources are clean")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
