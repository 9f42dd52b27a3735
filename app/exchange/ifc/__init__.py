"""The pipes of an IFC model. IfcOpenShell is optional, and only the workers load it."""
