"""Writes a generated model as CBF to standard output."""

from __future__ import annotations

import argparse
import sys

from . import FAMILIES, generate


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m examples.generators",
        description=__doc__,
        epilog="\n".join(f"{name:<22} {build.__doc__}" for name, build in FAMILIES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("family", choices=FAMILIES, metavar="family")
    parser.add_argument("size", type=int, help="the n of the family's description")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    try:
        sys.stdout.write(generate(args.family, args.size, args.seed))
    except ValueError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
