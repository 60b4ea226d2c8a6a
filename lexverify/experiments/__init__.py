"""Surveys and benchmarks."""
