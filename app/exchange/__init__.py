"""Files in and out: pipe lists, IFC, GAEB, workbooks and the project file."""
