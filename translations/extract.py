"""Finds the English that can reach the page.

xgettext takes only marked strings. This takes every literal that reads like prose, so that a
message cannot be missed for want of a mark, and a source has to say that its text is not for users.
"""

import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatch
from itertools import count
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = ["assembler", "base", "cores", "machines", "proto", "server", "clients/cli"]
EXEMPTIONS = ROOT / "translations/exempt.txt"
EXEMPT_COMMENT = "Not translated"

# Each literal among their arguments is a message, even a single word.
MESSAGE_CALLS = re.compile(r"error_(raise|set|prefix)|phrase_(printf|format)|NAMES_FIND|N_")
# Users never see their literals.
SILENT_CALLS = re.compile(r"LOG_\w+|\w+_FIELD|\w*[aA]ssert|f?printf|fputs|str\w+|memmem|_Pragma")
# They make plain text, which cannot be translated afterwards.
PLAIN_CALLS = re.compile(r"v?snprintf|buffer_v?printf|output_line")

LITERAL = r'"(?:\\.|[^"\\\n])*"'
TOKEN = re.compile(
    rf"//[^\n]*|/\*.*?\*/|#\s*(?:include|error)[^\n]*|'(?:\\.|[^'\\])*'"
    rf"|{LITERAL}(?:(?:\s|\\\n)*(?:{LITERAL}|PRI\w+))*|\w+(?:(?:\.|->)message\b)?|\S",
    re.DOTALL,
)
WRAPPED = re.compile(r"(err\w*|fault|why|outcome|cause)(\.|->)message")
CONVERSION = re.compile(r"%%|%[-+ #\d.*]*[hlzjt]*[a-zA-Z]")
PLACE = re.compile(r"\{(\d+)(?:\|([^{}]*))?\}")
WORD = re.compile(r"[A-Za-z][a-z]")
PROSE = re.compile(r"\b[a-z]{2,}[,;:]? \S|\S [a-z]{2,}\b")


@dataclass
class Extraction:
    # The catalogue in which each code belongs.
    codes: dict[str, str] = field(default_factory=dict)
    # Places where English is made in a way that loses its code.
    problems: list[str] = field(default_factory=list)

    def add(self, code: str, catalogue: str) -> None:
        if WORD.search(code):
            self.codes.setdefault(code, catalogue)


def code_of(literals: str) -> str:
    """The code that phrase_printf makes of a format, which is given as it stands in C."""
    pieces = re.findall(rf"{LITERAL}|PRI\w", literals)
    text = "".join(piece[1:-1] if piece[0] == '"' else piece[-1] for piece in pieces)
    text = re.sub(r"\\(.)", lambda m: {"n": "\n", "t": "\t"}.get(m[1], m[1]), text)
    numbers = count(1)
    text = CONVERSION.sub(lambda m: "%" if m[0] == "%%" else f"{{{next(numbers)}}}", text)
    return text.removesuffix("\n")


def tokens_in_calls(source: str) -> Iterator[tuple[str, str, int]]:
    """Yields each token, the name of the innermost call around it, and its offset."""
    calls, previous = [""], ""
    for match in TOKEN.finditer(source):
        token = match[0]
        if token == "(":
            calls.append(previous if previous.isidentifier() else calls[-1])
        elif token == ")" and len(calls) > 1:
            calls.pop()
        else:
            yield token, calls[-1], match.start()
        previous = token


def scan(source: str, path: str, marked_only: bool, found: Extraction) -> None:
    catalogue = "-".join(Path(path).parent.parts[:2])
    lines = source.split("\n")
    for token, call, offset in tokens_in_calls(source):
        is_literal = token[0] == '"'
        if not (is_literal or WRAPPED.fullmatch(token)) or (marked_only and call != "N_"):
            continue
        line = source.count("\n", 0, offset)
        above = lines[line - 1].strip() if line else ""
        if EXEMPT_COMMENT in lines[line] or above.startswith(f"// {EXEMPT_COMMENT}"):
            continue
        where = f"{path}:{line + 1}"
        if not is_literal:
            if MESSAGE_CALLS.fullmatch(call):
                found.problems.append(f"{where}: wrap an error's `phrase`, not its `message`")
            continue
        code = code_of(token)
        if call == "N_LABEL":
            found.codes[code] = "labels-server"
        elif MESSAGE_CALLS.fullmatch(call):
            found.add(code, catalogue)
        elif not PROSE.search(code) or SILENT_CALLS.fullmatch(call):
            continue
        elif PLAIN_CALLS.fullmatch(call):
            found.problems.append(
                f"{where}: use phrase_printf or phrase_format in place of {call}, "
                f"or say why not in a comment that begins `// {EXEMPT_COMMENT}`"
            )
        else:
            found.add(code, catalogue)


def extract(list_texts: Path) -> Extraction:
    """`list_texts` is the program of that name, built from the present sources."""
    found = Extraction()
    listed = subprocess.run([list_texts], stdout=subprocess.PIPE, encoding="utf-8", check=True)
    for line in listed.stdout.splitlines():
        catalogue, code = line.split("\t", 1)
        found.add(code, catalogue)
    patterns = re.sub(r"#.*", "", EXEMPTIONS.read_text("utf-8")).split()
    files = sorted(file for folder in FOLDERS for file in (ROOT / folder).rglob("*.[ch]"))
    paths = [str(file.relative_to(ROOT)) for file in files]
    for file, path in zip(files, paths):
        exempt = any(fnmatch(path, pattern) for pattern in patterns)
        scan(file.read_text("utf-8"), path, exempt, found)
    for pattern in patterns:
        if not any(fnmatch(path, pattern) for path in paths):
            found.problems.append(f"translations/exempt.txt: no file is called {pattern}")
    return found
