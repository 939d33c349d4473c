"""`flowshop serve`, `api` and `worker`. Standard output is for people, standard error is the log."""

import dataclasses
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from service.running.errors import CannotStart
from workers.logs import configure_logging
from workers.settings import InvalidSettings, Settings, misspelt_variables

log = logging.getLogger(__name__)

_host = click.option("--host", help="Address to listen on; off loopback it needs keys.  [default: 127.0.0.1]")
_port = click.option(
    "--port", type=click.IntRange(0, 65535), metavar="PORT", help="0 takes a free one.  [default: 8000]"
)


@contextmanager
def _configured(*, needs_redis: bool, **options: Any) -> Iterator[Settings]:
    """The settings, with the options that were given in place of their variables."""
    try:
        given = {name: value for name, value in options.items() if value is not None}
        settings = dataclasses.replace(Settings.from_env(), **given)
        configure_logging(settings.log_level)
        for name, nearest in misspelt_variables().items():
            log.warning("%s is no setting and is ignored; did you mean %s?", name, nearest)
        if needs_redis and not settings.redis_url:
            raise CannotStart(
                "Set FLOWSHOP_REDIS_URL, such as redis://:password@host:6379/0. "
                "On one machine, `flowshop serve` needs no Redis."
            )
        yield settings
    except (InvalidSettings, CannotStart) as error:
        raise click.ClickException(str(error)) from error


@click.command()
@_host
@_port
@click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where the embedded store keeps the jobs.  [default: ~/.local/share/flowshop]",
)
def serve(host: str | None, port: int | None, data_dir: Path | None) -> None:
    """Run the API, a worker and the job store on this machine.

    With FLOWSHOP_REDIS_URL set, that Redis is the store. Ctrl-C ends everything; unfinished jobs go on
    at the next start.
    """
    from service.running.supervisor import supervise

    with _configured(needs_redis=False, host=host, port=port, data_dir=data_dir) as settings:
        supervise(settings, lambda address: click.echo(_welcome(f"http://{address}", settings)))


def _welcome(url: str, settings: Settings) -> str:
    curl = 'curl -s -H "Authorization: Bearer $KEY"' if settings.api_keys else "curl -s"
    store = "at FLOWSHOP_REDIS_URL" if settings.redis_url else f"in {settings.data_dir.absolute()}"
    return f"""
flowshop is ready at {url}
The planner page is there, and the API reference at {url}/docs. Jobs are kept {store}.

Solve the housing estate{", with one of your keys in $KEY" if settings.api_keys else ""}:

  {curl} {url}/v1/examples/housing_estate | {curl} {url}/v1/jobs -H 'Content-Type: application/json' -d @-

Then read the result, with the id from that answer:

  {curl} {url}/v1/jobs/ID/result
"""


@click.command()
@_host
@_port
def api(host: str | None, port: int | None) -> None:
    """Run only the API, against FLOWSHOP_REDIS_URL."""
    with _configured(needs_redis=True, host=host, port=port) as settings:
        from service.running.api import run_api
        from service.running.listener import listen, local_address

        listener = listen(settings)
        click.echo(f"The flowshop API listens at http://{local_address(listener)}")
        run_api(listener, settings)


@click.command()
def worker() -> None:
    """Run only a worker, against FLOWSHOP_REDIS_URL.

    SIGTERM or Ctrl-C hands its running jobs back to the queue.
    """
    with _configured(needs_redis=True) as settings:
        from workers.celery_app import run_worker

        notice = (
            "Compiling the search for this processor. That is done only once; until then, jobs take longer."
        )
        sys.exit(run_worker(settings, on_compile=lambda: click.echo(notice)))
