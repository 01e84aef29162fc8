#!/usr/bin/env python3
"""Runs clang-tidy on the built sources, except those that passed before with the same content.

Most of its time goes into the system's headers, so the sources of one target are read together where they can be.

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
GCC_ONLY = " -fno-crossjumping"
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


def private_names(source: Path) -> set[str]:
    """What the source defines in unnamed namespaces, and so could clash with another's."""
    unnamed = "".join(re.findall(r"^namespace \{$(.*?)^\}  // namespace$", source.read_text(), re.S | re.M))
    types = re.findall(r"^(?:class|struct|enum class|enum) (\w+)", unnamed, re.M)
    others = re.findall(r"^(?!using )\w[^(=\n]*?(\w+)(?:\(|\[\]| =|\{)", unnamed, re.M)
    return set(types + others + re.findall(r"\b(k[A-Z]\w*) =", unnamed))


def batches(sources: list[Path], targets: dict[Path, str]) -> list[list[Path]]:
    found: list[tuple[list[Path], set[str]]] = []
    for source in sources:
        names = private_names(source)
        batch = next((b for b in found if targets[b[0][0]] == targets[source] and names.isdisjoint(b[1])), None)
        if batch is None:
            found.append(([source], names))
        else:
            batch[0].append(source)
            batch[1].update(names)
    return sorted((batch for batch, _ in found), key=len, reverse=True)


def failures(build: Path, batch: list[Path], marks: dict[Path, Path]) -> int:
    others = [f"--extra-arg=-include{source}" for source in batch[1:]]
    command = [TIDY, "-p", str(build / "tidy"), "--quiet", "--extra-arg=-Wno-everything", *others, str(batch[0])]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode == 0:
        for source in batch:
            marks[source].touch()
        return 0
    if len(batch) == 1:
        print(result.stdout or result.stderr, flush=True)
        return 1
    # The fault may lie in reading them together, so only a source on its own can fail.
    blamed = [source for source in batch if re.search(f"^{re.escape(str(source))}:.* error:", result.stdout, re.M)]
    parts = [[source] for source in blamed or batch] + [[source for source in batch if blamed and source not in blamed]]
    return sum(failures(build, part, marks) for part in parts if part)


def mark_of(inputs: list[Path], setup: str) -> Path:
    content = setup + "".join(f"{path.relative_to(ROOT)}:{digest(path)}" for path in sorted(set(inputs)))
    return PASSED / hashlib.sha256(content.encode()).hexdigest()


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    folders = [Path(name).resolve() for name in sys.argv[2:]] or [ROOT]
    commands = (build / "compile_commands.json").read_text().replace(GCC_ONLY, "")
    (build / "tidy").mkdir(exist_ok=True)
    (build / "tidy" / "compile_commands.json").write_text(commands)
    entries = json.loads(commands)
    targets = {Path(entry["file"]): entry["command"].split(" -o ")[1].split(".dir/")[0] for entry in entries}
    sources = sorted(
        source
        for source in targets
        if not source.is_relative_to(build) and any(source.is_relative_to(folder) for folder in folders)
    )
    inputs = project_inputs(build)
    setup = output_of(TIDY, "--version") + digest(ROOT / ".clang-tidy")
    PASSED.mkdir(parents=True, exist_ok=True)
    if unbuilt := [str(source.relative_to(ROOT)) for source in sources if source not in inputs]:
        print("Build these before linting them:", *unbuilt)
        return 1
    marks = {source: mark_of(inputs[source], setup) for source in sources}
    due = batches([source for source in sources if not marks[source].exists()], targets)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failed = sum(pool.map(lambda batch: failures(build, batch, marks), due))
    print(f"clang-tidy: {len(sources) - failed} of {len(sources)} sources are clean")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
