"""The screens of an audit."""
