"""Readers and writers. They depend on the model alone."""
