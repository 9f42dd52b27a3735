"""Reading bidders' files."""
