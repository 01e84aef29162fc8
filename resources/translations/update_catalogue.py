#!/usr/bin/env python3
"""Creates or updates a Qt Linguist file with all that the workstation can say. Usage: update_catalogue.py FILE.ts

lupdate finds what goes through tr(). Code without Qt joins its messages with + or <<, so this makes a pattern of each
such expression, for the workstation's Phrasebook to match.
"""

import itertools
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LUPDATE = "/usr/lib/qt6/bin/lupdate"
WITH_QT = ["app", "editors", "monitor", "upgrade", "resources"]
WITHOUT_QT = ["app/local_station", "compiler", "monitor", "runtime", "upgrade"]

TOKEN = re.compile(
    r"""(?P<ignored> //[^\n]* | /\*.*?\*/ | ^\s*\#(?:include|pragma)[^\n]* | R"(?P<mark>\w*)\(.*?\)(?P=mark)" )
      | "(?:\\.|[^"\\])*" | \d[\w'.]* | '(?:\\.|[^'\\])+' | \w+ | :: | << | \+[+=] | [=!]= | && | \|\| | [^\s\\]""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
ENDS_EXPRESSION = {",", ";", "=", "+=", "?", ":", "==", "!=", "&&", "||", "return", "throw"}
NOT_SHOWN = {"tr", "translate", "QT_TRANSLATE_NOOP", "static_assert", "logInfo", "logError", "asm", "volatile"}
NOT_PROSE = re.compile(r"^(SELECT|INSERT|DELETE|PRAGMA) .*(FROM|[(=])|^(--|\{|<\?|console=)|</?\w+[ >/].*[=<]|^<\w+>$")
# A hole stands for a name, a number or another message. One that these functions fill stands for a word of ours.
HOLE, WORD_HOLE = "\0", "\1"
GIVE_WORDS = {"toString", "role", "roleNames", "found"}


@dataclass
class Group:
    """What stands between two brackets."""

    after: str = ""
    items: list["str | Group"] = field(default_factory=list)


Items = list[str | Group]


def parse(source: str) -> Group:
    open_groups = [Group()]
    for match in TOKEN.finditer(source):
        items, token = open_groups[-1].items, match.group()
        if token in "([{":
            open_groups.append(Group(str(items[-1]) if items and isinstance(items[-1], str) else ""))
            items.append(open_groups[-1])
        elif token in ")]}":
            open_groups.pop()
        elif not match["ignored"]:
            items.append(token)
    return open_groups[0]


def split(items: Items, separators: set[str]) -> Iterator[tuple[str, Items]]:
    """Each part, after the separator that ends it."""
    start = 0
    for at, item in enumerate(items):
        if isinstance(item, str) and item in separators:
            yield item, items[start:at]
            start = at + 1
    yield "", items[start:]


def forms_of_operand(items: Items) -> list[str]:
    if items[:3] == ["std", "::", "string"]:
        items = items[3:]
    if items and all(isinstance(item, str) and item[0] in "\"'" for item in items):
        text = "".join(str(item)[1:-1] for item in items)
        return [re.sub(r"\\(.)", lambda escape: "\n" if escape[1] == "n" else escape[1], text)]
    if len(items) == 1 and isinstance(items[0], Group) and "," not in items[0].items:
        branches = [part for end, part in split(items[0].items, {"?", ":"}) if end != "?"]
        return [form for branch in branches for form in forms_of(branch)]
    return [WORD_HOLE if any(name in items for name in GIVE_WORDS) else HOLE]


def forms_of(expression: Items) -> list[str]:
    """Each text that it can give, with a hole for whatever is not a literal."""
    operands = [forms_of_operand(part) for _, part in split(expression, {"+", "<<"})]
    if "<<" in expression:
        operands = operands[1:]
    return list(dict.fromkeys("".join(choice) for choice in itertools.product(*operands)))


def texts_in(group: Group, within_sum: bool = False) -> Iterator[str]:
    if group.after in NOT_SHOWN:
        return
    before = ""
    for end, expression in split(group.items, ENDS_EXPRESSION):
        for form in [] if within_sum else forms_of(expression):
            # A word in small letters is usually a key, unless it is the result of a choice or a function.
            word = "[A-Za-z][a-z]+" if before in {"return", "?", ":"} else "[A-Z][a-z]+:?"
            if " " in form or any(re.fullmatch(word, line) for line in form.split()):
                yield form
        for item in expression:
            if isinstance(item, Group):
                yield from texts_in(item, within_sum=item.after in {"+", "<<"})
        before = end


def patterns_of(text: str) -> Iterator[str]:
    for line in text.split("\n"):
        # A fragment that begins or ends with a space is joined to something there.
        line = re.sub(r"^[.;] |^ {2,}|(?<=[.;]) $", "", line)
        line = re.sub(r"^(?=[ ,:])|(?<= )$", HOLE, line)
        first, *rest = re.split(f"([{HOLE}{WORD_HOLE}]+)", line)
        if re.search(r"(?<![\w/.-])[A-Za-z][a-z]+(?![\w/=])", line) and not NOT_PROSE.search(line):
            yield first + "".join(
                f"%{'L' if hole == WORD_HOLE else ''}{number}{piece}"
                for number, (hole, piece) in enumerate(zip(rest[::2], rest[1::2]), 1)
            )


def has_qt(folder: Path) -> bool:
    target = folder / "CMakeLists.txt"
    return bool(re.search("QT|WIDGETS", target.read_text(encoding="utf-8"))) if target.exists() else has_qt(folder.parent)


def messages() -> Iterator[tuple[Path, str]]:
    for path in sorted(path for folder in WITHOUT_QT for path in (ROOT / folder).rglob("*")):
        if path.suffix in {".cpp", ".h"} and not has_qt(path.parent):
            texts = texts_in(parse(path.read_text(encoding="utf-8")))
            yield from ((path, pattern) for text in texts for pattern in patterns_of(text))
        elif path.suffix == ".st":
            comments = re.findall(r"\(\*(.*?)\*\)", path.read_text(encoding="utf-8"), re.DOTALL)
            yield from ((path, line.strip()) for comment in comments for line in comment.splitlines())


def main() -> int:
    if len(sys.argv) != 2 or not sys.argv[1].endswith(".ts"):
        print(__doc__.splitlines()[0], file=sys.stderr)
        return 2
    with tempfile.NamedTemporaryFile("w", suffix=".cpp", encoding="utf-8") as source:
        for path, pattern in dict.fromkeys(messages()):
            literal = json.dumps(pattern, ensure_ascii=False)
            print(f'//: {path.relative_to(ROOT)}\nQT_TRANSLATE_NOOP("Messages", {literal});', file=source, flush=True)
        options = ["-silent", "-locations", "none", "-I", ".", "-ts", str(Path(sys.argv[1]).resolve())]
        return subprocess.run([LUPDATE, *WITH_QT, source.name, *options], cwd=ROOT, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
