"""Every FLOWSHOP_* setting, read once at the start and checked as a whole."""

import base64
import dataclasses
import difflib
import math
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from flowshop.runtime.threads import usable_cores
from schemas.limits import Limits

PREFIX = "FLOWSHOP_"
# Owns every job while no keys are set. A key of this name inherits those jobs.
DEFAULT_OWNER = "default"
# Of the variables that Kubernetes sets for a Service, only <NAME>_PORT can be or resemble a setting.
_SERVICE_LINK = re.compile(r"\w+_PORT=(tcp|udp|sctp)://.*")


class InvalidSettings(ValueError):
    """One line for each faulty variable. The lines never hold a secret."""


def _default_data_dir() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share"), "flowshop")


def _default_concurrency() -> int:
    # At least two, so that a long job never blocks a short one. Each job runs threads of its own.
    return max(2, usable_cores() // 4)


def _number(text: str, least: float) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not least <= value < math.inf:
        raise ValueError(f"must be a number of at least {least:g}, not {text!r}")
    return value


def _whole(text: str, least: int = 1, most: float = math.inf) -> int:
    if not (text.isdecimal() and least <= int(text) <= most):
        bounds = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
        raise ValueError(f"must be a whole number {bounds}, not {text!r}")
    return int(text)


def _switch(text: str) -> bool:
    if text.lower() not in ("1", "true", "yes", "on", "0", "false", "no", "off"):
        raise ValueError(f"must be true or false, not {text!r}")
    return text.lower() in ("1", "true", "yes", "on")


def _folder(text: str) -> Path:
    return Path(text).expanduser()


def _existing_folder(text: str) -> Path:
    if not os.path.isdir(folder := _folder(text)):
        raise ValueError(f"must be a folder on this machine, not {text!r}")
    return folder


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _api_keys(text: str) -> tuple[tuple[str, str], ...]:
    owners: dict[str, str] = {}
    for place, item in enumerate(_items(text) or [""], 1):
        name, _, key = (part.strip() for part in item.partition(":"))
        if not re.fullmatch(r"[\w.@-]{1,64}", name, re.ASCII) or not re.fullmatch(r"[!-~]+", key):
            raise ValueError(
                f"entry {place} must be name:key, with a name of letters, digits and _ . @ - "
                "and a key of ASCII without spaces"
            )
        if owners.setdefault(key, name) != name:
            raise ValueError(f"entry {place} repeats the key of an entry with another name")
    return tuple((name, key) for key, name in owners.items())


def _hosts(text: str, wildcard: bool = False) -> tuple[str, ...]:
    hosts = _items(text.lower())
    for place, host in enumerate(hosts, 1):
        if not (wildcard and host == "*") and not re.fullmatch(
            r"([\w.-]+|\[[0-9a-f:.]+\])(:\d{1,5})?", host, re.ASCII
        ):
            raise ValueError(f"entry {place} must be a host such as erp.example.com or 10.0.0.7:8443, no URL")
    return tuple(hosts)


_SECRET_HINT = "make one with: echo whsec_$(openssl rand -base64 32)"


def _secret(text: str) -> bytes:
    encoded = text.removeprefix("whsec_")
    try:
        secret = base64.b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)
    except ValueError:
        secret = b""
    if len(secret) < 24:
        raise ValueError(f"must be at least 24 bytes in base64; {_SECRET_HINT}")
    return secret


def _redis_url(text: str) -> str:
    from workers.address import Address  # redis is slow to import, and `flowshop solve` needs none.

    Address.parse(text)
    return text


def _log_level(text: str) -> str:
    if text.upper() not in ("DEBUG", "INFO", "WARNING", "ERROR"):
        raise ValueError(f"must be debug, info, warning or error, not {text!r}")
    return text.upper()


def _setting(parse: Callable[[str], Any], **options: Any) -> Any:
    return field(metadata={"parse": parse}, **options)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """A field's variable is its name in capitals after FLOWSHOP_; a limit's is FLOWSHOP_MAX_<NAME>."""

    redis_url: str | None = _setting(_redis_url, default=None, repr=False)
    redis_dir: Path | None = _setting(_existing_folder, default=None)  # noqa: RUF009
    disk_reserve_megabytes: int = _setting(partial(_whole, least=16), default=256)
    data_dir: Path = _setting(_folder, default_factory=_default_data_dir)  # noqa: RUF009
    store_megabytes: int = _setting(partial(_whole, least=16), default=2048)
    host: str = _setting(str, default="127.0.0.1")
    port: int = _setting(partial(_whole, least=0, most=65535), default=8000)
    # (name, key). A name may come twice, so that a key can be replaced without a pause.
    api_keys: tuple[tuple[str, str], ...] = _setting(_api_keys, default=(), repr=False)
    allow_no_keys: bool = _setting(_switch, default=False)
    allowed_hosts: tuple[str, ...] = _setting(partial(_hosts, wildcard=True), default=())
    limits: Limits = field(default_factory=Limits)
    max_unfinished_jobs: int = _setting(_whole, default=1000)
    retention_days: float = _setting(partial(_number, least=1e-5), default=30.0)
    lease_seconds: float = _setting(partial(_number, least=1), default=15.0)
    turn_seconds: float = _setting(partial(_number, least=0.1), default=4.0)
    concurrency: int = _setting(_whole, default_factory=_default_concurrency)
    api_processes: int = _setting(_whole, default=2)
    api_threads: int = _setting(_whole, default=8)
    webhook_hosts: tuple[str, ...] = _setting(_hosts, default=())
    webhook_secret: bytes | None = _setting(_secret, default=None, repr=False)
    webhook_retry_seconds: tuple[float, ...] = _setting(
        lambda text: tuple(_number(item, 0) for item in _items(text)),
        default=(5, 30, 120, 600, 1800, 7200, 21600, 57600),
    )
    log_level: str = _setting(_log_level, default="INFO")

    @property
    def beat_seconds(self) -> float:
        """How often leases are renewed and the store is swept."""
        return min(1.0, self.lease_seconds / 10)

    @classmethod
    def from_env(cls, environ: Mapping[str, str] = os.environ) -> "Settings":
        """An empty variable counts as unset, as compose files pass on those that the host lacks."""
        environ = _without_service_links(environ)
        faults = []

        def read(parsers: Mapping[str, Callable[[str], Any]], prefix: str) -> dict[str, Any]:
            values = {}
            for name, parse in parsers.items():
                if text := environ.get(prefix + name.upper(), "").strip():
                    try:
                        values[name] = parse(text)
                    except ValueError as error:
                        faults.append(f"{prefix}{name.upper()} {error}")
            return values

        values = read(_PARSERS, PREFIX)
        limits = Limits(**read(_LIMIT_PARSERS, PREFIX + "MAX_"))
        if "webhook_hosts" in values and not environ.get("FLOWSHOP_WEBHOOK_SECRET", "").strip():
            faults.append(f"FLOWSHOP_WEBHOOK_HOSTS needs FLOWSHOP_WEBHOOK_SECRET; {_SECRET_HINT}")
        if faults:
            raise InvalidSettings("\n".join(faults))
        return cls(limits=limits, **values)


_PARSERS = {each.name: each.metadata["parse"] for each in dataclasses.fields(Settings) if each.metadata}
_LIMIT_PARSERS: dict[str, Callable[[str], Any]] = {
    limit.name: _whole if limit.type in (int, "int") else partial(_number, least=1)
    for limit in dataclasses.fields(Limits)
}


def variable_names() -> list[str]:
    names = [*_PARSERS, *(f"max_{name}" for name in _LIMIT_PARSERS), "cache_dir"]
    return [PREFIX + name.upper() for name in names]


def misspelt_variables(environ: Mapping[str, str] = os.environ) -> dict[str, str]:
    """Unknown variables, each with the setting it resembles. No fault: other software may set them."""
    known = variable_names()
    return {
        name: nearest
        for name in _without_service_links(environ)
        if name.startswith(PREFIX) and name not in known
        for nearest in difflib.get_close_matches(name, known, n=1, cutoff=0.87)
    }


def _without_service_links(environ: Mapping[str, str]) -> dict[str, str]:
    """Kubernetes describes every Service in variables: one named flowshop sets FLOWSHOP_PORT=tcp://..."""
    return {name: text for name, text in environ.items() if not _SERVICE_LINK.fullmatch(f"{name}={text}")}
