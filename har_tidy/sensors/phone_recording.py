"""The former home of these names, kept for the programs and pickles that refer to it."""

from har_tidy.phones.recording import Recording, read_recording

__all__ = ["Recording", "read_recording"]
