"""Pipes, materials, barriers, jackets, climates and printed tables, each with its source."""
