"""Keeps Python's garbage collector from dominating long requests and delaying short ones."""

import gc

_YOUNG_OBJECTS = 50_000


def calm_collector() -> None:
    """Call it once the application is built.

    What exists by then lives for ever and need not be searched again. At the default threshold, a
    list of 10,000 pipes sets off so many full searches that its time grows faster than its length.
    """
    gc.collect()
    gc.freeze()
    gc.set_threshold(_YOUNG_OBJECTS)
