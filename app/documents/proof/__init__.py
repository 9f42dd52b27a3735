"""The proof (Bemessungsnachweis)."""
