"""The screens of the tender."""
