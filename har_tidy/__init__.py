"""Get and clean the UCI Human Activity Recognition Using Smartphones data set.

Start with ``help(har_tidy.averages)``.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.2.0"

# A name's module is imported on first use, so that `har-tidy --help` does not wait for pandas.
_MODULES = {
    "Feature": "catalog",
    "HarTidyError": "errors",
    "InertialSignals": "inertial",
    "Recording": "phones.recording",
    "Report": "checking.report",
    "aggregate": "aggregator",
    "averages": "pipeline",
    "check": "checking.checker",
    "code_book": "pipeline",
    "demo_dataset": "demo",
    "describe": "checking.describer",
    "download": "downloader",
    "extract_dataset": "phones.extract",
    "extract_features": "sensors.extraction",
    "inertial_signals": "inertial",
    "load": "loader",
    "model_data": "pipeline",
    "plot_feature": "plots",
    "plot_heatmap": "plots",
    "plot_signals": "plots",
    "read_recording": "phones.recording",
    "rename": "renamer",
    "run": "pipeline",
    "select": "selector",
    "to_physical": "units",
    "variables": "pipeline",
    "windows": "pipeline",
    "write": "writer",
}
__all__ = [
    "Feature",
    "HarTidyError",
    "InertialSignals",
    "Recording",
    "Report",
    "aggregate",
    "averages",
    "check",
    "code_book",
    "demo_dataset",
    "describe",
    "download",
    "extract_dataset",
    "extract_features",
    "inertial_signals",
    "load",
    "model_data",
    "plot_feature",
    "plot_heatmap",
    "plot_signals",
    "read_recording",
    "rename",
    "run",
    "select",
    "to_physical",
    "variables",
    "windows",
    "write",
]

if TYPE_CHECKING:
    from har_tidy.aggregator import aggregate
    from har_tidy.catalog import Feature
    from har_tidy.checking.checker import check
    from har_tidy.checking.describer import describe
    from har_tidy.checking.report import Report
    from har_tidy.demo import demo_dataset
    from har_tidy.downloader import download
    from har_tidy.errors import HarTidyError
    from har_tidy.inertial import InertialSignals, inertial_signals
    from har_tidy.loader import load
    from har_tidy.phones.extract import extract_dataset
    from har_tidy.phones.recording import Recording, read_recording
    from har_tidy.pipeline import averages, code_book, model_data, run, variables, windows
    from har_tidy.plots import plot_feature, plot_heatmap, plot_signals
    from har_tidy.renamer import rename
    from har_tidy.selector import select
    from har_tidy.sensors.extraction import extract_features
    from har_tidy.units import to_physical
    from har_tidy.writer import write
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, *(name for name in globals() if name.startswith("__"))]
