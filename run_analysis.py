"""Write the tidy table and its code book. `python run_analysis.py --help` lists the options."""

import sys

if sys.version_info < (3, 10):  # noqa: UP036 (this script also runs where pip would not install)
    sys.exit("har_tidy needs Python 3.10 or newer.")

from har_tidy.cli import main

if __name__ == "__main__":
    sys.exit(main(["run", *sys.argv[1:]]))
