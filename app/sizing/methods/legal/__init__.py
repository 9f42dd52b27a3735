"""Legal minimum thicknesses, and their equivalent in another material."""
