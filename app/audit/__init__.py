"""The audit of existing plant: "Leitfaden für Technische Isolierung", chapters 5.4 to 7."""
