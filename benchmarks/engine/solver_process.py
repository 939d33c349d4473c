"""Solves one JSON request a line with whichever flowshop is on the path. Run it as a file, with -P."""

import json
import sys
import time

try:
    from schemas.api.request import load_request
    from schemas.api.result import dump_result
except ModuleNotFoundError:  # Where the releases have them.
    from schemas.request import load_request
    from schemas.result import dump_result

import flowshop

flowshop.warm_up()
for line in sys.stdin:
    submission = load_request(json.loads(line))
    request = submission.request
    began = time.perf_counter()
    result = flowshop.solve(request)
    seconds = time.perf_counter() - began
    print(json.dumps([seconds, dump_result(result, request), submission.document]), flush=True)
