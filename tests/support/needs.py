"""What a machine lacks is skipped, except in CI."""

import os

import pytest


def unavailable(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
