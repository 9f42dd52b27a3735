"""Kaltplan sizes the insulation of cold pipes and prints the tender and the proof."""

from app import _moved

__version__ = "0.2.0"

_moved.install()
