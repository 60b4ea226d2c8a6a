"""Certificates that no allocation exists: writing them, and checking them again."""
