"""The guide's four steps (§2.3.5) and the further calculations: inputs in, frozen results out."""
