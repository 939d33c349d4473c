"""Run beside a generated Python client, with a finished job's id: the routes that the guide leaves out."""

import io
import json
import os
import sys
import time
from datetime import date

from flowshop_client import Client, models
from flowshop_client.api.examples import get_example, list_examples
from flowshop_client.api.exports import get_gantt_chart, get_schedule_csv, get_schedule_xlsx
from flowshop_client.api.imports import import_spreadsheet
from flowshop_client.api.jobs import delete_job, get_job, get_request, get_result, list_jobs, submit_job
from flowshop_client.api.validation import validate_request
from flowshop_client.types import File

client = Client(os.environ["FLOWSHOP_URL"], raise_on_unexpected_status=True)
job_id = sys.argv[1]

assert job_id in [job.id for job in list_jobs.sync(client=client).jobs]
assert isinstance(get_request.sync(job_id, client=client).uncertainty, models.NormalUncertainty)
assert "foundations" in get_schedule_csv.sync(job_id, client=client)
assert get_schedule_xlsx.sync(job_id, client=client).payload.read(2) == b"PK"
assert b"<svg" in get_gantt_chart.sync(job_id, client=client).payload.read()

# The client fills in every default of the spec, and none may clash with what a request states.
for example in list_examples.sync(client=client).examples:
    request = get_example.sync(example.name, client=client)
    request.search = models.Search(time_limit=5, max_iterations=1)
    request.analysis = models.Analysis(scenarios=200, stability_samples=0)
    job = submit_job.sync(client=client, body=request)
    assert isinstance(job, models.Job), job
    while job.finished_at is None:
        time.sleep(0.05)
        job = get_job.sync(job.id, client=client)
    result = get_result.sync(job.id, client=client)
    print(json.dumps([example.name, job.id, result.permutation, result.penalty.expected]))

plan = File(io.BytesIO(b"Unit,Walls,Due,Release\nA,3,2027-03-10,2027-03-02\n"))
problem = import_spreadsheet.sync(client=client, body=plan, start_date=date(2027, 3, 1)).problem
assert problem.units[0].due_date == date(2027, 3, 10)
problem.stages[0] = models.Stage(id="Walls", available_from_date=date(2027, 3, 3))
problem.units.append(models.Unit(id="B", durations=[1], release_date=date(2027, 3, 2)))
problem.calendar = models.Calendar(start_date=date(2027, 3, 1))
request = models.JobRequest(problem=problem, search=models.Search(), analysis=models.Analysis())
answer = validate_request.sync(client=client, body=request)
assert isinstance(answer, models.Validation), answer

problem.units[0].durations.append(1)
refusal = validate_request.sync(client=client, body=request)
assert [fault.path for fault in refusal.errors] == ["/problem/units/0/durations"], refusal

assert delete_job.sync_detailed(job_id, client=client).status_code == 204
assert get_job.sync(job_id, client=client).code == "not_found"
