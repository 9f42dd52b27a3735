"""Weather files and data loggers' files as climate years."""

from app.exchange.climate.files import MOST_MB
from app.exchange.climate.reading import ClimateReading, read_year
from app.exchange.climate.summary import YearSummary, summarise_year

__all__ = ["MOST_MB", "ClimateReading", "YearSummary", "read_year", "summarise_year"]
