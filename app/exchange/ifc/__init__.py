"""The pipes of an IFC model as a table. IfcOpenShell is optional, and never loaded here."""

from app.exchange.ifc.process import MOST_MODEL_MB, read_ifc

__all__ = ["MOST_MODEL_MB", "read_ifc"]
