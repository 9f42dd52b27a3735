"""The office's catalogue, and each project's copy of it."""
