"""Kaltplan sizes the insulation of cold pipes and prints the tender and the proof."""

__version__ = "0.1.0"
