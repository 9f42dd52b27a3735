"""A section's sizing written out for a checker with a pocket calculator."""
