"""Conductivity curves: fitting one to measurements, and where it holds."""
