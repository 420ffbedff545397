"""Finding one variable in a text file that Octave saved."""

import re
from typing import TextIO

from barneswall._vector_files.account import Account
from barneswall._vector_files.text_lines import blocks_of, pieces_of
from barneswall._vector_files.vectors import chosen_variable

_FIELD = re.compile(r"[#%] (name|type|rows|ndims): (.*)")
_MATRIX = re.compile(r"(global )?(float )?(complex )?matrix|.*int\d+ matrix")
_MAX_VARIABLES = 10_000


def is_octave_text(head: str) -> bool:
    return bool(
        re.search(r"^[#%] name: .*\n[#%] type: .*(scalar|matrix|string|struct|cell|range|bool)", head, re.MULTILINE)
    )


def lines_of_variable(file: TextIO, wanted: str | None, name: str, account: Account) -> range:
    """The numbers of the lines that hold its values. `file` is read through, and wound back."""
    start, variables, end = file.tell(), [{"line": "0"}], 0
    for block in blocks_of(pieces_of(file), name):
        for end, text in zip(block.numbers, block.texts, strict=True):
            if text[:1] in "#%" and (found := _FIELD.match(text)) and len(variables) <= _MAX_VARIABLES:
                if found[1] == "name":
                    variables.append({"line": str(end)})
                variables[-1][found[1]] = found[2].strip()
    file.seek(start)
    ends = [*(int(one["line"]) for one in variables[1:]), end + 1]
    matrices = {
        one["name"]: (one, stop)
        for one, stop in zip(variables, ends, strict=True)
        if "name" in one and _MATRIX.fullmatch(one.get("type", ""))
    }
    variable = chosen_variable(list(matrices), wanted, name)
    fields, stop = matrices[variable]
    if "ndims" in fields:
        raise ValueError(f"{variable} in {name} is stored by columns, as integers and arrays of 3 axes are: save -v7")
    account.note(f"read the variable {variable}" + f", one of {len(variables) - 1}" * (len(variables) > 2))
    return range(int(fields["line"]) + 4, stop)  # After its name, type, rows and columns.
