"""Get and clean the UCI Human Activity Recognition Using Smartphones data set.

Start with ``help(har_tidy.averages)``.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.5.1"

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
    "mark": "checking.marking",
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
__all__ = list(_MODULES)

if TYPE_CHECKING:  # `as` tells editors and type checkers that a name is public
    from har_tidy.aggregator import aggregate as aggregate
    from har_tidy.catalog import Feature as Feature
    from har_tidy.checking.checker import check as check
    from har_tidy.checking.describer import describe as describe
    from har_tidy.checking.marking import mark as mark
    from har_tidy.checking.report import Report as Report
    from har_tidy.demo import demo_dataset as demo_dataset
    from har_tidy.downloader import download as download
    from har_tidy.errors import HarTidyError as HarTidyError
    from har_tidy.inertial import InertialSignals as InertialSignals
    from har_tidy.inertial import inertial_signals as inertial_signals
    from har_tidy.loader import load as load
    from har_tidy.phones.extract import extract_dataset as extract_dataset
    from har_tidy.phones.recording import Recording as Recording
    from har_tidy.phones.recording import read_recording as read_recording
    from har_tidy.pipeline import averages as averages
    from har_tidy.pipeline import code_book as code_book
    from har_tidy.pipeline import model_data as model_data
    from har_tidy.pipeline import run as run
    from har_tidy.pipeline import variables as variables
    from har_tidy.pipeline import windows as windows
    from har_tidy.plots import plot_feature as plot_feature
    from har_tidy.plots import plot_heatmap as plot_heatmap
    from har_tidy.plots import plot_signals as plot_signals
    from har_tidy.renamer import rename as rename
    from har_tidy.selector import select as select
    from har_tidy.sensors.extraction import extract_features as extract_features
    from har_tidy.units import to_physical as to_physical
    from har_tidy.writer import write as write
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, *(name for name in globals() if name.startswith("__"))]
