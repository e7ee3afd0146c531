"""Runs a Nemo program, and exports some of its tables to one file."""

import sys
from pathlib import Path

from nmo_python import NemoEngine, NemoOutputManager, load_string


def main(program: str, output: str, *tables: str) -> None:
    engine = NemoEngine(load_string(Path(program).read_text(encoding="utf-8")))
    engine.reason()
    folder = Path(output).parent
    for table in tables:
        engine.write_result(table, NemoOutputManager(str(folder), overwrite=True))
    # The program exports the first to the output, and each other under its name.
    with Path(output).open("ab") as closure:
        for table in tables[1:]:
            # Nemo gives a count the narrowest datatype that holds it.
            text = (folder / f"{table}.nt").read_bytes()
            closure.write(text.replace(b"XMLSchema#int>", b"XMLSchema#integer>"))


main(*sys.argv[1:])
