"""The free space on the disk that Redis writes to. Redis does not report it, so it is measured here."""

import shutil
import sys
from contextlib import suppress

from workers.settings import Settings

MEGABYTE = 2**20
FULL_BELOW = 4 * MEGABYTE  # One large result may no longer fit.


def free_bytes(settings: Settings) -> int:
    """Without bound where this machine does not see the folder of Redis."""
    if settings.redis_dir is not None:
        with suppress(OSError):
            return shutil.disk_usage(settings.redis_dir).free
    return sys.maxsize


def bytes_beyond_reserve(settings: Settings) -> int:
    """New jobs are taken while this could hold all that is stored: Redis shrinks its file by copying it."""
    return free_bytes(settings) - settings.disk_reserve_megabytes * MEGABYTE
