"""How many random cases a property test draws."""

import os


def draws(count):
    """All of them, or under `make test-quick` a tenth. The draws are seeded either way."""
    return max(2, count // 10) if os.environ.get("FEW_DRAWS") else count
