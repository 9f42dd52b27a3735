"""Calculations written out for a pocket calculator: the shared pieces, and a pipe's four steps."""
