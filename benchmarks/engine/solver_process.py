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
    request = load_request(json.loads(line)).request
    began = time.perf_counter()
    result = flowshop.solve(request)
    print(json.dumps([time.perf_counter() - began, dump_result(result, request)]), flush=True)
