"""One published method each. Sections, calculators and the audit all use them."""
