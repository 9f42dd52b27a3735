"""Ducts, vessels and flat surfaces."""
