import time


def wait_until(condition, what=None, seconds=60, pause=0.02):
    """Return the first true value of `condition()`. The deadline is generous, for a loaded machine."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {what or condition}")
        time.sleep(pause)
    return value
