"""Whole answers about one instance, put together from the layers before this one."""
