"""The tender as a workbook."""
