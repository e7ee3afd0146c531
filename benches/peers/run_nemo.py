"""Runs a Nemo program, and exports one of its tables to a folder."""

import sys
from pathlib import Path

from nmo_python import NemoEngine, NemoOutputManager, load_string


def main(program: str, table: str, folder: str) -> None:
    engine = NemoEngine(load_string(Path(program).read_text(encoding="utf-8")))
    engine.reason()
    engine.write_result(table, NemoOutputManager(folder, overwrite=True))


main(*sys.argv[1:])
