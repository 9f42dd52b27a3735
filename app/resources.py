"""Where templates, static files, migrations, manual and fonts lie, in a checkout and a wheel."""

from importlib.resources import files
from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent

TEMPLATES = _ROOT / "templates"
STATIC = _ROOT / "static"
MIGRATIONS = _ROOT / "migrations"
MANUAL = _ROOT / "docs" / "manual"
FONTS = Path(str(files("font_source_sans_pro"))) / "files"
