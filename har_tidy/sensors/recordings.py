"""The former home of `extract_dataset`, kept for the programs that import it from here."""

from har_tidy.phones.extract import extract_dataset

__all__ = ["extract_dataset"]
