"""The former home of `to_physical`, kept for the programs that import it from here."""

from har_tidy.units import to_physical

__all__ = ["to_physical"]
