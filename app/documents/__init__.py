"""PDF documents and SVG drawings."""
