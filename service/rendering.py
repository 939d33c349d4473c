"""Makes an export from a stored job. A large one gets a process of its own."""

import json
import pkgutil
from collections.abc import Callable
from typing import Any

from service.subprocesses import name_of, run_in_subprocess

Renderer = Callable[[Any, Any], bytes | str]

# Of a result, at about 4,000 operations. Below that, starting Python would take longer than the export.
LARGE_BYTES = 500_000


def render(renderer: Renderer, document: bytes, result: bytes, *, large: bool = False) -> bytes:
    """From the store's JSON, since merely parsing a large result would hold the GIL for too long."""
    both = b"[%b,%b]" % (document, result)
    if len(result) < LARGE_BYTES and not large:
        return _render(renderer, both)
    return run_in_subprocess(_render_named, name_of(renderer), both)


def _render_named(renderer: str, both: bytes) -> bytes:
    return _render(pkgutil.resolve_name(renderer), both)


def _render(renderer: Renderer, both: bytes) -> bytes:
    content = renderer(*json.loads(both))
    return content.encode() if isinstance(content, str) else content
