"""Equations as pure functions on NumPy arrays. Lengths are in m, temperatures in °C.

"The guide" is the planning guide "Kälte-Dämmsystem mit PIR-Dämmschalen"; equation numbers
without another source are those of its chapter 5.
"""
