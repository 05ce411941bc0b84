"""The ``extract`` command. It takes phone exports, or recordings in the study's own layout."""

from pathlib import Path

from har_tidy.errors import require
from har_tidy.finding.dataset import RECORDING
from har_tidy.finding.listing import list_files
from har_tidy.options import PathLike, as_path
from har_tidy.phones.phone_dataset import extract_exports, has_exports
from har_tidy.phones.recording_list import LIST_NAME
from har_tidy.sensors.experiments import extract_experiments


def extract_dataset(recordings: PathLike, *, out: PathLike | None, force: bool = False) -> Path:
    """Do what ``har-tidy extract`` does: compute a data set from raw recordings. Needs SciPy.

    Windows start at the first sample of each recording or labelled segment, and step by 64.

    Parameters
    ----------
    recordings : path
        A folder or zip in one of two layouts. The first has exports of the phone apps that
        `read_recording` reads, and a ``recordings.csv`` with the columns ``file``, ``subject``,
        ``activity``, and optionally ``up`` and ``split``. The second is that of UCI data set 341:
        ``acc_expNN_userMM.txt``, ``gyro_expNN_userMM.txt`` and ``labels.txt``, and optionally
        ``activity_labels.txt`` and ``subject_id_test.txt``. Subjects are train by default.
    out : path
        Gets the data set, in the UCI layout. It is returned, to pass on as a source.
    force : bool
        Replace a data set that is already there.
    """
    require("scipy", "Extracting features")
    source = as_path(recordings)
    folder = None if out is None else as_path(out)
    if source.name.lower() == LIST_NAME and source.is_file():
        source = source.parent
    with list_files(source) as listing:
        is_like_341 = any(RECORDING.fullmatch(file.stem) for file in listing.files)
        if not is_like_341 and has_exports(listing):
            return extract_exports(source, listing, folder, force)
        return extract_experiments(source, listing, folder, force)
