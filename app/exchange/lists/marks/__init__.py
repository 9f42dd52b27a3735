"""What a workbook says beside its values, which calamine does not report. Runs in the worker."""
