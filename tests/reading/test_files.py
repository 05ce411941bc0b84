"""Files that are too large are refused early, and with a message that adds up."""

import gzip
import random
from pathlib import Path

import pytest

import har_tidy as har
from har_tidy.finding.listing import list_files
from har_tidy.reading import files
from har_tidy.reading.files import existing_file
from har_tidy.support import limits
from har_tidy.support.limits import MIB
from har_tidy.tables import numbers
from tests.helpers import zipped


@pytest.fixture
def unpacked_bytes(monkeypatch):
    """Limits of a few MiB, and the size of each piece that gzip unpacks."""
    monkeypatch.setattr(files, "_MEASURED_AFTER_BYTES", 1 * MIB)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 16 * MIB)
    sizes, read = [], gzip.GzipFile.read

    def counting(stream, size):
        data = read(stream, size)
        sizes.append(len(data))
        return data

    monkeypatch.setattr(gzip.GzipFile, "read", counting)
    return sizes


def saved(content):
    Path("t.gz").write_bytes(content)
    return existing_file(Path("t.gz"))


def read_until_refused(file, message):
    """The number of bytes that a parser is given."""
    given = 0
    with pytest.raises(har.HarTidyError, match=message):
        for chunk in file.chunks():
            given += len(chunk)
    return given


def noise(mib):
    """Bytes that pack to about a half."""
    return random.Random(1).randbytes(int(mib * MIB) // 2).hex().encode()


def test_joined_gzip_files_in_a_zip_are_refused_before_they_are_parsed(unpacked_bytes):
    Path("t.zip").write_bytes(zipped({"t.csv.gz": gzip.compress(bytes(MIB), 1) * 24}))
    with list_files(Path("t.zip")) as listing:
        assert read_until_refused(listing.files[0], "past the limit of 16 MiB") == MIB


def test_a_gzip_file_whose_end_packs_best_is_refused_before_it_is_parsed(unpacked_bytes):
    file = saved(gzip.compress(noise(5), 1) + gzip.compress(bytes(MIB)) * 40)
    assert read_until_refused(file, "past the limit of 16 MiB") == MIB


def test_the_limit_on_a_gzip_file_is_exact(unpacked_bytes):
    file = saved(gzip.compress(bytes(MIB)) * 2)
    file.refuse_above(2 * MIB)
    with pytest.raises(har.HarTidyError, match="unpacks to a size past the limit of 2 MiB"):
        file.refuse_above(2 * MIB - 1)


def test_a_gzip_file_whose_start_packs_best_is_read_and_measured_once(unpacked_bytes):
    file = saved(gzip.compress(bytes(10 * MIB), 1) + gzip.compress(noise(2), 1))
    assert sum(map(len, file.chunks())) == 12 * MIB and sum(unpacked_bytes) == 2 * 12 * MIB


def test_a_gzip_file_at_the_limit_is_read_whole(unpacked_bytes):
    assert sum(map(len, saved(gzip.compress(bytes(16 * MIB), 1)).chunks())) == 16 * MIB


def test_a_gzip_file_that_is_cut_off_is_not_called_too_large(unpacked_bytes):
    packed = gzip.compress(random.Random(1).randbytes(6 * MIB), 0)
    read_until_refused(saved(packed[:-5000] + b"\xff" * 4), "Cannot unpack")


@pytest.mark.parametrize(
    ("size", "expected"),
    [
        (MIB + 1, r"holds 1,048,577 bytes, past the limit of 1 MiB \(1,048,576 bytes\)"),
        (3 * MIB, "holds 3 MiB, past the limit of 1 MiB for"),
    ],
)
def test_a_size_never_reads_the_same_as_its_limit(size, expected):
    file = saved(bytes(size))
    file.refuse_above(size)
    with pytest.raises(har.HarTidyError, match=expected):
        file.refuse_above(MIB)


def test_inner_zips_are_refused_by_their_sum(monkeypatch):
    monkeypatch.setattr(limits, "INNER_ZIP_BYTES", 3 * MIB)
    inner = zipped({"notes.bin": random.Random(1).randbytes(2 * MIB)})
    Path("all.zip").write_bytes(zipped({"a.zip": inner, "b.zip": inner}))
    with pytest.raises(har.HarTidyError, match="come to 4 MiB, past the limit of 3 MiB"):
        har.averages("all.zip")


@pytest.mark.parametrize("name", ["t.csv", "t.csv.gz"])
@pytest.mark.parametrize("line_end", ["\n", "\r", "\r\r\n"])
def test_too_many_rows_are_refused_before_any_is_parsed(name, line_end, monkeypatch):
    lines = ["subject,activity,tBodyAcc-mean()-X", *["1,WALKING,0.5", "1,WALKING,0.25"] * 50]
    content = "".join(line + line_end for line in lines).encode()
    Path(name).write_bytes(gzip.compress(content) if name.endswith(".gz") else content)
    monkeypatch.setattr(limits, "ROWS", 100)
    assert har.averages(name, split="train").iloc[0, 2] == 0.375
    monkeypatch.setattr(limits, "ROWS", 90)
    monkeypatch.setattr(
        numbers, "read_with_pandas", lambda blocks, *_: pytest.fail(f"parsed {list(blocks)}")
    )
    with pytest.raises(har.HarTidyError, match="past the limit of 90 rows"):
        har.averages(name, split="train")


def test_a_zip_that_is_given_as_a_table_is_called_a_zip(tiny):
    Path("t.zip").write_bytes(zipped({"t.csv": b"subject,activity\n"}))
    with pytest.raises(har.HarTidyError, match=r"is a zip\. Unpack it"):
        har.check("t.zip", tiny.root)
