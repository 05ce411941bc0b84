"""Time whole processes: har_tidy in both of its installs, its peers, and importing pandas alone."""

import sys
from functools import partial
from pathlib import Path
from statistics import median

from measure import Times, execute, expect_the_same_values, peak_mib, race, ratio

from har_tidy.support.markdown import table

HERE = Path(__file__).parent
EXPORT = ["--features", "all", "--windows", "--format", "csv"]
# Each job of har_tidy's, and the job of the peers that it is compared with.
JOBS = {"1x": "1x", "cache": "1x", "zip": "1x", "10x": "10x", "export": "export"}
PEERS = ("data.table", "polars", "pandas", "numpy")
# pandas imported as the command does it, with one BLAS thread and the garbage collector paused.
FLOOR = (
    "import gc, os; os.environ['OPENBLAS_NUM_THREADS'] = '1'; gc.disable(); import pandas; "
    "gc.freeze()"
)

Commands = dict[str, list[object]]


def whole_runs(sources: dict[str, Path], plain_python: Path, out: Path, rounds: int) -> None:
    pythons = {"plain": plain_python, "pyarrow": Path(sys.executable)}
    commands = _our_commands(sources, pythons, out) | _peers_commands(sources, plain_python, out)
    times = race({name: partial(execute, command) for name, command in commands.items()}, rounds)

    for install in pythons:
        for job in ("1x", "cache", "zip", "10x"):
            ours = out / install / job / "data/tidy_averages.csv"
            for peer in PEERS:
                expect_the_same_values(ours, out / f"{peer}-{JOBS[job]}.csv")
        for name in ("tidy_windows.csv", "tidy_averages.csv"):
            expect_the_same_values(out / install / "export/data" / name, out / "export" / name)

    rows = [
        [name, f"{median(times[name]):.2f}", f"{peak_mib(command):.0f}"]
        for name, command in commands.items()
    ]
    print(table(["Whole process", "Seconds:", "Peak MiB:"], rows), end="\n\n")
    header = ["Job", "Install", *(f"{peer}:" for peer in PEERS), "import pandas:"]
    print(table(header, _ratios(times, list(pythons))), end="\n\n")


def _our_commands(sources: dict[str, Path], pythons: dict[str, Path], out: Path) -> Commands:
    arguments: Commands = {
        "1x": [sources["1x"]],
        "cache": [],
        "zip": [sources["zip"]],
        "10x": [sources["10x"]],
        "export": [sources["1x"], *EXPORT],
    }
    commands: Commands = {}
    for install, python in pythons.items():
        commands[f"import pandas, {install}"] = [python, "-c", FLOOR]
        for job in JOBS:
            run = [python, HERE.parent / "run_analysis.py", "--quiet", "--out", out / install / job]
            commands[f"har_tidy {job}, {install}"] = [*run, *arguments[job]]
    return commands


def _peers_commands(sources: dict[str, Path], plain_python: Path, out: Path) -> Commands:
    programs: Commands = {
        "data.table": ["Rscript", HERE / "peer.R"],
        "polars": [sys.executable, HERE / "peers.py", "polars"],
        "pandas": [plain_python, HERE / "peers.py", "pandas"],
        "numpy": [plain_python, HERE / "peers.py", "numpy"],
    }
    commands: Commands = {}
    for size in ("1x", "10x"):
        for peer, program in programs.items():
            commands[f"{peer} {size}"] = [*program, sources[size], out / f"{peer}-{size}.csv"]
    (out / "export").mkdir(parents=True)
    commands["data.table export"] = ["Rscript", HERE / "export.R", sources["1x"], out / "export"]
    return commands


def _ratios(times: Times, installs: list[str]) -> list[list[str]]:
    """Our time over each peer's, and over that of importing pandas in the same install."""
    rows = []
    for job, their_job in {"import pandas": "1x", **JOBS}.items():
        for install in installs:
            name = f"har_tidy {job}" if job in JOBS else job
            ours = times[f"{name}, {install}"]
            others = [*(f"{peer} {their_job}" for peer in PEERS), f"import pandas, {install}"]
            cells = [f"{ratio(ours, times[one]):.2f}" if one in times else "" for one in others]
            rows.append([name, install, *cells])
    return rows
