"""Readers and writers. They depend on the model alone."""

OUTPUT_FORMATS = ("text", "json", "csv", "latex", "html")
