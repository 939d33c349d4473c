"""The log where standard error is a terminal. Every other test reads it from a file, as JSON."""

import os
import pty
import re
import select
import subprocess
import sys
from contextlib import contextmanager

import psutil
import requests

from tests.support.jobs import TRIVIAL
from tests.support.processes import family, kill
from tests.support.service import FLOWSHOP, START_SECONDS, environment
from tests.support.waiting import wait_until


@contextmanager
def at_a_terminal(*command):
    """Gives a function that waits for a pattern on the screen; the match's `string` is all that is there."""
    screen, terminal = pty.openpty()
    process = psutil.Popen(
        command, env=environment(), stdin=subprocess.DEVNULL, stdout=terminal, stderr=terminal
    )
    shown = bytearray()

    def search(pattern):
        while select.select([screen], [], [], 0)[0]:
            shown.extend(os.read(screen, 65536))
        found = re.search(pattern, shown.decode(errors="replace").replace("\r\n", "\n"))
        assert found or b'{"time"' not in shown, shown.decode()
        return found

    try:
        yield lambda pattern: wait_until(lambda: search(pattern), pattern, START_SECONDS)
    finally:
        kill(family(process))
        os.close(screen)
        os.close(terminal)


def test_all_parts_of_serve_log_readable_lines_in_which_a_path_stays_text(tmp_path):
    with (
        at_a_terminal(*FLOWSHOP, "serve", "--port", "0", "--data-dir", tmp_path) as see,
        requests.Session() as http,
    ):
        http.trust_env = False
        url = see(r"ready at (\S+)\n")[1]
        http.get(f"{url}/a%1B[2J%0A%9B")
        job_id = http.post(f"{url}/v1/jobs", json=TRIVIAL).json()["id"]

        see(rf"\n\d\d:\d\d:\d\d info +POST /v1/jobs 202 in \d+ ms .*job_id={job_id}")
        screen = see(rf"\n\d\d:\d\d:\d\d info +job finished .*job_id={job_id}").string

    assert r" GET /a\x1b[2J\n\x9b 404 " in screen
    assert "{" not in screen and screen.replace("\n", "").isprintable()


def test_no_message_field_or_traceback_steers_the_terminal_or_poses_as_a_line():
    program = r"""
import logging
from workers.logs import configure_logging
configure_logging()
text = "Łąka\x1b]0;title\x07\u202e\r\n12:00:00 error forged"
logging.error("unit %s", text, extra={"unit": text, "empty": None}, exc_info=ValueError(text))
print("end")
"""
    with at_a_terminal(sys.executable, "-c", program) as see:
        first, *traceback, _ = see("end\n").string.splitlines()

    shown = r"Łąka\x1b]0;title\x07\u202e\r\n12:00:00 error forged"
    assert first[9:] == f"error   unit {shown}  unit={shown}"
    assert traceback == [r"    ValueError: Łąka\x1b]0;title\x07\u202e\r", "    12:00:00 error forged"]
