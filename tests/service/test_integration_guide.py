"""Runs the programs of docs/integrator/integration.md as they stand, with generated clients."""

import json
import os
import re
import shutil
import subprocess
import sys
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
import requests

from schemas.api.problem_details import MEDIA_TYPE, dump_problem
from schemas.api.request import load_request
from schemas.examples import example_names, load_example
from tests.support.nginx import nginx
from tests.support.released import RELEASES, released_file

ROOT = Path(__file__).parents[2]
TOOL_FOLDERS = [Path(sys.executable).parent, Path(sys.prefix, "node/node_modules/.bin"), os.environ["PATH"]]
PATH = os.pathsep.join(map(str, TOOL_FOLDERS))
FIRST_EXAMPLES = ["housing_estate", "housing_estate_dated", "factory_line"]
SECOND_EXAMPLES = [*FIRST_EXAMPLES, "paint_shop", "shift_work", "two_gangs", "winter_site"]


def needs(*tools):
    missing = [tool for tool in tools if not shutil.which(tool, path=PATH)]
    return pytest.mark.skipif(bool(missing), reason=f"needs {', '.join(missing)}; see `make tools`")


def blocks(heading):
    guide = (ROOT / "docs/integrator/integration.md").read_text(encoding="utf-8")
    section = guide.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(r"```\w+\n(.*?)```", section, re.DOTALL)


class UnreliableProxy(BaseHTTPRequestHandler):
    """Loses the first 202, after the service has stored the job, and answers the first fetches with 503."""

    def relay(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        with requests.Session() as http:
            http.trust_env = False
            answer = http.request(
                self.command, self.server.target + self.path, data=body, headers=self.headers
            )
        if answer.status_code == 202:
            self.server.accepted.append(answer.json()["id"])
            if len(self.server.accepted) == 1:
                return
        if self.path.endswith("/result") and self.server.outages:
            answer.status_code = 503
            answer.headers["Content-Type"], answer._content = self.server.outages.pop()
        self.send_response(answer.status_code)
        self.send_header("Content-Type", answer.headers["Content-Type"])
        self.send_header("Retry-After", "1")
        self.end_headers()
        self.wfile.write(answer.content)

    do_GET = do_POST = relay


@pytest.fixture
def proxy(service):
    with ThreadingHTTPServer(("127.0.0.1", 0), UnreliableProxy) as server:
        server.target, server.accepted = service.url, []
        ours = json.dumps(dump_problem("store_unavailable", "Made up.") | {"request_id": "1"}).encode()
        server.outages = [(MEDIA_TYPE, ours), ("text/html", b"<h1>The proxy's own</h1>")]
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        yield server
        server.shutdown()


@pytest.fixture
def shell(tmp_path):
    shutil.copy(ROOT / "openapi.yaml", tmp_path)

    def run(commands, url="", status=0):
        settings = {"FLOWSHOP_URL": url, "FLOWSHOP_KEY": "none", "PATH": PATH, "no_proxy": "127.0.0.1"}
        settings["JAVA_OPTS"] = "-XX:TieredStopAtLevel=1"  # Short runs are over before optimising pays.
        done = subprocess.run(
            ["sh", "-ec", commands],
            cwd=tmp_path,
            env=os.environ | settings,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=600,
        )
        assert done.returncode == status, done.stdout[-4000:]
        return done.stdout

    return run


def solve_through(proxy, shell, commands):
    output = shell(commands, f"http://127.0.0.1:{proxy.server_port}")
    first, retried = proxy.accepted
    assert first == retried
    assert proxy.outages == []
    return output


def assert_shows_a_proxys_refusal(service, shell, command):
    with nginx(service.url, body_limit=10) as url:
        output = shell(command, url, status=1)
    assert "413 Request Entity Too Large" in output and "Traceback" not in output


def order_and_penalty(output):
    return re.search(r"order: (.*)", output)[1], float(re.search(r"expected penalty: (.*)", output)[1])


def spec_warnings(output):
    """For C#, the query parameter time_zone is taken for the name of a model, though none comes of it."""
    return [
        line for line in output.splitlines() if re.search("WARN|ERROR", line) and "ModelTimeZone" not in line
    ]


def assert_solved_as_written(service, output, names):
    """Each line has an example's name, its job, and the order and penalty that the client read."""
    lines = [json.loads(line) for line in output.splitlines()]
    assert sorted(name for name, *_ in lines) == sorted(names)
    for name, job_id, order, penalty in lines:
        result = service.result(job_id)
        assert (order, penalty) == (result["permutation"], result["penalty"]["expected"])
        sent = load_request(service.get(f"/v1/jobs/{job_id}/request").json()).request
        written = load_request(load_example(name)).request
        assert replace(sent, search=written.search, analysis=written.analysis) == written
        assert (sent.search.time_limit, sent.search.max_iterations) == (5, 1)


def solve_examples_in_typescript(service, shell, folder, names):
    shutil.copy(Path(__file__).with_name("use_typescript_client.ts"), folder)
    shell("tsc --strict --target es2022 --module commonjs --outDir build use_typescript_client.ts")
    # In this zone a date begins on the day before in UTC.
    output = shell(f"TZ=Europe/Warsaw node build/use_typescript_client.js {' '.join(names)}", service.url)
    assert_solved_as_written(service, output, names)


@needs("curl", "jq")
def test_curl_solves_an_example_and_a_spreadsheet_and_shows_an_error(service, proxy, shell, tmp_path):
    script, example, spreadsheet = blocks("curl")
    (tmp_path / "solve.sh").write_text(script)

    order, penalty = order_and_penalty(solve_through(proxy, shell, example))

    assert len(order.split()) == 12 and penalty < 11
    assert (tmp_path / "schedule.xlsx").read_bytes().startswith(b"PK")
    assert order_and_penalty(shell(spreadsheet, service.url))[0] == "B A"
    assert '"/problem"' in shell("echo '{}' > empty.json; sh solve.sh empty.json", service.url, status=1)
    assert_shows_a_proxys_refusal(service, shell, "sh solve.sh request.json")


@needs("openapi-python-client")
def test_the_python_client_solves_and_reads_every_kind_of_answer(service, proxy, shell, tmp_path):
    _, program, commands = blocks("Python")
    (tmp_path / "solve.py").write_text(program)

    order, penalty = order_and_penalty(solve_through(proxy, shell, commands))

    assert (order, penalty) == ("B A", service.result(proxy.accepted[0])["penalty"]["expected"])
    shutil.copy(Path(__file__).with_name("use_python_client.py"), tmp_path)
    output = shell(f"python use_python_client.py {proxy.accepted[0]}", service.url)
    assert_solved_as_written(service, output, example_names())
    assert_shows_a_proxys_refusal(service, shell, "python solve.py")


@needs("openapi-generator-cli", "java", "node", "tsc")
def test_the_typescript_client_compiles_strictly_and_solves(service, proxy, shell, tmp_path):
    _, program, commands = blocks("TypeScript")
    (tmp_path / "solve.ts").write_text(program)

    output = solve_through(proxy, shell, commands)

    assert order_and_penalty(output) == ("B A", service.result(proxy.accepted[0])["penalty"]["expected"])
    assert spec_warnings(output) == []
    assert_shows_a_proxys_refusal(service, shell, "node build/solve.js")
    solve_examples_in_typescript(service, shell, tmp_path, example_names())


@needs("openapi-generator-cli", "java", "node", "tsc")
@pytest.mark.parametrize(("commit", "names"), [(RELEASES[0], FIRST_EXAMPLES), (RELEASES[1], SECOND_EXAMPLES)])
def test_the_typescript_client_of_a_release_solves_its_examples(service, shell, tmp_path, commit, names):
    (tmp_path / "openapi.yaml").write_text(released_file("openapi.yaml", commit), encoding="utf-8")
    shell("openapi-generator-cli generate -i openapi.yaml -g typescript-fetch -o client")

    solve_examples_in_typescript(service, shell, tmp_path, names)


@needs("openapi-generator-cli", "java")
def test_java_and_csharp_generate_without_warnings_and_with_doubles(shell, tmp_path):
    commands, *_ = blocks("Java and C#")

    assert spec_warnings(shell(commands)) == []
    assert "List<Double> durations" in next(tmp_path.rglob("Unit.java")).read_text()
    assert "List<double> Durations" in next(tmp_path.rglob("Unit.cs")).read_text()


@needs("java")
def test_java_downloads_the_csv_without_a_generated_client(service, shell, tmp_path):
    _, program, command = blocks("Java and C#")
    (tmp_path / "ScheduleCsv.java").write_text(program)
    problem = {"stages": [{"id": "dig"}], "units": [{"id": "Łódź", "durations": [1]}]}
    job_id = service.wait(service.submit({"problem": problem})["id"])["id"]

    shell(f"JOB={job_id}; {command}", service.url)

    assert (tmp_path / "schedule.csv").read_bytes() == service.get(f"/v1/jobs/{job_id}/schedule.csv").content
    assert "not_found" in shell(f"JOB=unknown; {command}", service.url, status=1)
