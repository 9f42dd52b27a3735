"""A section through the guide's four steps (§2.3.5), with its further requirements and items."""
