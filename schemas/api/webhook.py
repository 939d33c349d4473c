"""Where a request wants the end of its job reported."""

from typing import Any
from urllib.parse import urlsplit

from marshmallow import fields

from schemas.api.fields import Described, refusal, wrong_type
from schemas.api.strict import StrictSchema

_LONGEST_URL = 2_000


class _Url(Described, fields.String):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if not isinstance(value, str):
            raise wrong_type("text", value)
        if flaw := _url_flaw(value.strip()):
            raise refusal("invalid_url", flaw)  # Never quoted: such addresses often hold a secret.
        return value.strip()


def _url_flaw(url: str) -> str | None:
    if len(url) > _LONGEST_URL:
        return f"has {len(url):,} characters; the limit is {_LONGEST_URL:,}."
    # Parsers disagree on backslashes and on user names, and so on which host is meant.
    if not (url.isascii() and url.isprintable()) or " " in url or "\\" in url:
        return "must be ASCII without spaces or backslashes. Percent-encode other characters."
    try:
        parts = urlsplit(url)
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
            return "must begin with http:// or https:// and a host."
    except ValueError:
        return "has an invalid host or port."
    return "must not hold a user name or password." if "@" in parts.netloc else None


class WebhookSchema(StrictSchema):
    """Where to report the end of the job."""

    url = _Url(
        "Receives a signed POST when the job ends. The operator must have listed its host.",
        maxLength=_LONGEST_URL,
        example="https://erp.example.com/hooks/flowshop",
    )
