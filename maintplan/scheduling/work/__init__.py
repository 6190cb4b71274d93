"""A plant's work list: which jobs on which days, within its crew, spares and budget."""
