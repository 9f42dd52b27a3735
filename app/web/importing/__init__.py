"""What the import screen reads from its page and shows on it."""
