"""Resting water in frost: how long it lasts, and the thickness for a given time."""
