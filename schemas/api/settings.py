"""How a request is to be searched, analysed and answered."""

from typing import Any, get_args
from urllib.parse import urlsplit

from marshmallow import fields

from flowshop import Analysis, Search
from flowshop.checks.values import BOUNDS
from flowshop.model import Algorithm, Disturbance, Objective
from schemas.api.fields import Choice, Described, Number, Whole, bounded, refusal, wrong_type
from schemas.api.strict import StrictSchema

_LONGEST_URL = 2_000


class SearchSchema(StrictSchema):
    """What to minimise, and for how long."""

    algorithm = Choice(
        get_args(Algorithm),
        "`auto` is the best search, `reference` the published algorithm; `none` scores the listed order.",
        default=Search.algorithm,
    )
    objective = Choice(
        get_args(Objective),
        "`tail_penalty` is the mean of the worst 5 % of runs. Default: `fuzzy_penalty` for the fuzzy model,"
        " `nominal_penalty` if nothing is uncertain, else `expected_penalty`.",
    )
    tau = Number(
        "The weight of the deviation in `expected_penalty_plus_deviation`.",
        default=Search.tau,
        **bounded(BOUNDS["tau"]),
    )
    time_limit = Number(
        "Seconds for the whole job from the moment a worker takes it, analysis included. Without it and"
        " `max_iterations`, the search ends when it stops improving, within 60 s.",
        limit="time_limit",
        example=5,
        **bounded(BOUNDS["time_limit"]),
    )
    max_iterations = Whole(
        "With the same `seed` and `threads` and no time limit, the result is the same every time.",
        format="int64",
        **bounded(BOUNDS["max_iterations"]),
    )
    seed = Whole("Default: drawn at random.", format="int64", example=1, **bounded(BOUNDS["seed"]))
    threads = Whole("Default: chosen by the worker.", limit="threads", **bounded(BOUNDS["threads"]))
    pinned = Whole(
        "This many of the first listed units keep their places.",
        default=Search.pinned,
        **bounded(BOUNDS["pinned"]),
    )
    mean_factor = Number(
        "For `reference`: scales the mean finish time in the closed forms.",
        default=Search.mean_factor,
        **bounded(BOUNDS["mean_factor"]),
    )
    spread_factor = Number(
        "For `reference`: scales the deviation in the normal closed form. Default: `cv`.",
        **bounded(BOUNDS["spread_factor"]),
    )
    tabu_length = Whole(
        "For `reference`. Default: the square root of the number of units, rounded up.",
        **bounded(BOUNDS["tabu_length"]),
    )


class AnalysisSchema(StrictSchema):
    """How the chosen order is judged."""

    scenarios = Whole(
        "Simulated runs. Fewer are made if the time limit demands it; the result says how many.",
        default=Analysis.scenarios,
        limit="scenarios",
        **bounded(BOUNDS["scenarios"]),
    )
    stability_samples = Whole(
        "Disturbed instances that are solved anew. Default: as many as fit a fifth of the time, at most 100.",
        **bounded(BOUNDS["stability_samples"]),
    )
    disturbance = Choice(
        get_args(Disturbance),
        "How instances are disturbed for stability. Default: `model`, or `uniform` if nothing is uncertain.",
    )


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
