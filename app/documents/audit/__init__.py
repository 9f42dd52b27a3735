"""The audit on paper."""
