"""The forms and reports that the heat flow calculators share."""
