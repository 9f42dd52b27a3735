"""The database: its tables, and the operations on them."""
