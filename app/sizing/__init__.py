"""The four steps of the guide's §2.3.5: inputs in, frozen results out."""
