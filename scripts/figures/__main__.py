"""Plans generated parts with a Meltpath binary, scores the exported files, and prints the manual's tables.

Each name is that of the page in docs/ that holds its tables. Rows of real parts need MELTPATH_CORPUS,
and the peer's columns need PrusaSlicer.
"""

import argparse
import importlib
import tempfile
from pathlib import Path

from .planning import Meltpath

TOPICS = ["fill", "islands", "compensate", "clad", "sweep", "grow", "repair", "levelling", "heat"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="npm run figures --", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(TOPICS)}; by default all")
    parser.add_argument("--binary", type=Path, required=True, help="by default the release build, which is built")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(TOPICS):
        parser.error(f"there are no figures for {', '.join(sorted(unknown))}")
    if not arguments.binary.is_file():
        parser.error(f"there is no file {arguments.binary}")
    for name in arguments.names or TOPICS:
        print(f"## docs/{name}.md\n", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            topic = importlib.import_module(f".topics.{name}", __package__)
            for block in topic.figures(Meltpath(arguments.binary.resolve(), Path(folder))):
                print(f"{block}\n", flush=True)


main()
