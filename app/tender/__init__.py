"""The tender: insulation systems, conditions and positions, in no particular file format."""
