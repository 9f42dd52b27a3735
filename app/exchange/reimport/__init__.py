"""Bringing a project up to date with a newer pipe list."""
