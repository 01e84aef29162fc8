#!/usr/bin/env python3
"""Runs clang-tidy on the built sources, except those that passed before with the same content.

Usage: tidy.py BUILD_FOLDER [SOURCE_FOLDER...]
"""

import functools
import hashlib
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = "clang-tidy-19"
ROOT = Path(__file__).resolve().parent.parent
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "bumpless-tidy"


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@functools.cache
def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else "missing"


def project_inputs(build: Path) -> dict[Path, list[Path]]:
    """Maps each compiled source to itself and the project's headers that it includes."""
    inputs: dict[Path, list[Path]] = {}
    for record in output_of("ninja", "-C", str(build), "-t", "deps").split("\n\n"):
        names = [line.strip() for line in record.splitlines()[1:]]
        paths = [Path(os.path.normpath(build / name)) for name in names if not name.startswith("/usr/")]
        own = [path for path in paths if path.is_relative_to(ROOT) and not path.is_relative_to(build)]
        if own and own[0].suffix == ".cpp":
            inputs[own[0]] = own
    return inputs


def passes(build: Path, source: Path, inputs: list[Path] | None, setup: str) -> bool:
    if inputs is None:
        print(f"{source.relative_to(ROOT)}: build it before linting it")
        return False
    content = setup + "".join(f"{path.relative_to(ROOT)}:{digest(path)}" for path in sorted(set(inputs)))
    mark = PASSED / hashlib.sha256(content.encode()).hexdigest()
    if mark.exists():
        return True
    command = [TIDY, "-p", str(build), "--quiet", "--extra-arg=-Wno-everything", str(source)]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
        return False
    mark.touch()
    return True


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    folders = [Path(name).resolve() for name in sys.argv[2:]] or [ROOT]
    compiled = {Path(entry["file"]) for entry in json.loads((build / "compile_commands.json").read_text())}
    sources = sorted(
        source
        for source in compiled
        if not source.is_relative_to(build) and any(source.is_relative_to(folder) for folder in folders)
    )
    inputs = project_inputs(build)
    setup = output_of(TIDY, "--version") + digest(ROOT / ".clang-tidy")
    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(lambda source: passes(build, source, inputs.get(source), setup), sources))
    print(f"clang-tidy: {sum(results)} of {len(results)} sources are clean")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
