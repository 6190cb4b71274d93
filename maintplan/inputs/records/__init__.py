"""Failure records: from a table of ages, age ranges or dates to checked observations."""

from maintplan.inputs.records.observations import Observations, Reading, Records
from maintplan.inputs.records.reader import read_records

__all__ = ["Observations", "Reading", "Records", "read_records"]
