"""Störkmann's exact heat balance against condensation."""
