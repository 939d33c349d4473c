"""Signals for processes that the tests started, and for their descendants."""

import signal
from contextlib import suppress

import psutil

from tests.support.waiting import wait_until


def family(process):
    with suppress(psutil.NoSuchProcess):
        return [process, *process.children(recursive=True)]
    return []


def send(processes, number):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(number)


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def kill(processes):
    """As a power cut would: all are frozen first, so that none can react to another's death."""
    send(processes, signal.SIGSTOP)
    send(processes, signal.SIGKILL)
    wait_until(lambda: not any(map(alive, processes)), "killed processes to end")
    for process in processes:
        if isinstance(process, psutil.Popen):
            process.wait()
