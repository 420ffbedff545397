"""From text to the lines that may hold data. Every other line is blank, or is set aside and reported."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TextIO

from barneswall._vector_files.account import Account

MAX_LINE_LENGTH = 2**20
BLOCK_CHARACTERS = 2**18

# A spreadsheet's error values start like a comment, but stand where a number was meant to.
SHEET_ERROR = r"#(?:N/A|NV|[A-Z/0¡]{3,12}[!?]|#{2,}\s*[,;\t]|#{2,}(?:\s+(?:#+|[-+.,\d][-+.,\deE]*))+\s*$)"
_COMMENT = re.compile(rf"""^["']?(?:%|//|(?!{SHEET_ERROR})#)|\s(?!{SHEET_ERROR})#(?!#)""")
_MATLAB_DISPLAY = re.compile(r"\s*(?:1\.0+e[+-]\d+ \*|Columns? \d+(?: (?:through|and) \d+)?:?)\s*")

# Typographic minus signs and spaces, in Unicode and as undecoded bytes of a Windows code page.
_PLAIN = str.maketrans("\u2212\u2013\udc96\xa0\u202f\u2009\udca0", "---    ", "\ufeff\u200b\x1a")


@dataclass(frozen=True)
class Block:
    """Some lines and their numbers. Until it `is_clean` it may hold comments and blank lines."""

    numbers: Sequence[int]
    texts: list[str]
    is_clean: bool = False

    def __getitem__(self, lines: slice) -> "Block":
        return Block(self.numbers[lines], self.texts[lines], self.is_clean)


def pieces_of(file: TextIO) -> Iterator[str]:
    """The text in pieces of bounded size, which end with a line unless that is too long."""
    while piece := file.read(BLOCK_CHARACTERS):
        yield piece + file.readline(MAX_LINE_LENGTH)


def blocks_of(pieces: Iterator[str], name: str) -> Iterator[Block]:
    """Every line, as it stands."""
    first = 1
    for piece in pieces:
        texts = piece.removesuffix("\n").split("\n")
        if len(texts[-1]) >= MAX_LINE_LENGTH:
            raise ValueError(
                f"{name}, line {first + len(texts) - 1}: longer than {MAX_LINE_LENGTH} characters: one vector a line"
            )
        yield Block(range(first, first + len(texts)), texts)
        first += len(texts)


def cleaned(block: Block, name: str, account: Account) -> Block:
    """Without comments, blank lines and outer spaces."""
    if block.is_clean:
        return block
    numbers, texts = [], []
    for number, line in zip(block.numbers, block.texts, strict=True):
        if not line:
            continue
        whole = plain(line).strip(" \r")
        text = without_comment(whole)
        if text.strip(" \t,;|\"'"):
            if text[-1] in "*:0123456789" and _MATLAB_DISPLAY.fullmatch(text):
                raise ValueError(
                    f"{name}, line {number}: {text.strip()!r} is from MATLAB's display, which scales, splits and "
                    "rounds a matrix: write it with save or writematrix"
                )
            numbers.append(number)
            texts.append(text)
        elif text != whole:
            account.set_aside(number, "read as a comment")
        elif whole.strip() or "\t" in whole:
            account.set_aside(number, "skipped for having only empty cells")
    return Block(numbers, texts, is_clean=True)


def plain(text: str) -> str:
    """With ordinary minus signs and spaces."""
    return text if text.isascii() and "\x1a" not in text else text.translate(_PLAIN)


def may_have_comments(text: str) -> bool:
    return "#" in text or "%" in text or ("/" in text and "//" in text)


def without_comment(line: str) -> str:
    if may_have_comments(line) and (comment := _COMMENT.search(line.lstrip())):
        return line[: len(line) - len(line.lstrip()) + comment.start()]
    return line
