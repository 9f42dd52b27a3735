"""A section's further requirements, each of which sets a least thickness."""
