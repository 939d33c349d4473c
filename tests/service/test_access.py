import pytest

from tests.support.answers import problem
from tests.support.jobs import TRIVIAL, finish_job

KEYS = (("north", "north-secret"), ("south", "south-secret"), ("north", "north-next"))
NORTH, SOUTH, NORTH_NEXT = ({"Authorization": f"Bearer {key}"} for _, key in KEYS)


@pytest.fixture
def keyed(client_with):
    return client_with(api_keys=KEYS)


def routes(client, prefix, job_id):
    for rule in client.application.url_map.iter_rules():
        if rule.rule.startswith(prefix):
            for method in rule.methods - {"HEAD", "OPTIONS"}:
                yield method, rule.rule.replace("<id>", job_id).replace("<name>", "housing_estate")


def test_every_data_route_needs_a_key(keyed):
    job_id = keyed.post("/v1/jobs", json=TRIVIAL, headers=NORTH).json["id"]
    closed = list(routes(keyed, ("/v1", "/metrics"), job_id))

    assert len(closed) >= 16
    for method, path in closed:
        answer = keyed.open(path, method=method)
        problem(answer, 401, "unauthorized")
        assert answer.headers["WWW-Authenticate"].startswith("Bearer")


def test_the_page_the_docs_and_the_probes_need_none(keyed):
    for path in ("/", "/docs", "/docs/swagger-ui.css", "/openapi.json", "/health/live"):
        assert keyed.get(path).status_code == 200
    problem(keyed.get("/health/ready"), 503, "no_worker")


def test_only_a_whole_key_sent_as_bearer_opens(keyed):
    def status(header):
        return keyed.get("/v1/jobs", headers={"Authorization": header}).status_code

    wrong = ["Bearer", "Bearer north", "Bearer north-secre", "Bearer north-secrets", "Bearer NORTH-SECRET"]
    wrong += ["Bearer north:north-secret", "Basic north-secret", "north-secret", "Bearer nörth"]
    assert {status(header) for header in wrong} == {401}
    assert {status(header) for header in ("Bearer north-secret", "bearer  north-secret")} == {200}


def test_another_keys_job_looks_like_none_at_all(keyed, store):
    job_id = keyed.post("/v1/jobs", json=TRIVIAL, headers=NORTH).json["id"]
    finish_job(store, job_id, {})
    unknown = keyed.get("/v1/jobs/none", headers=SOUTH).json["detail"]

    for method, path in routes(keyed, "/v1/jobs/", job_id):
        assert problem(keyed.open(path, method=method, headers=SOUTH), 404, "not_found")["detail"] == unknown
    assert keyed.get("/v1/jobs", headers=SOUTH).json["jobs"] == []
    assert keyed.get(f"/v1/jobs/{job_id}", headers=NORTH).json["status"] == "succeeded"


def test_keys_of_one_name_share_their_jobs_and_idempotency_keys_and_others_do_not(keyed):
    north, north_next, south = (
        keyed.post("/v1/jobs", json=TRIVIAL, headers=key | {"Idempotency-Key": "1"}).json["id"]
        for key in (NORTH, NORTH_NEXT, SOUTH)
    )

    assert north == north_next != south


def test_no_key_reaches_the_log_or_an_answer(keyed, capfd):
    answers = [
        keyed.post("/v1/jobs", json=TRIVIAL, headers=NORTH),
        keyed.get("/v1/jobs", headers={"Authorization": "Bearer mistyped-secret"}),
        keyed.get("/v1/jobs?access_token=north-secret"),
    ]

    log = capfd.readouterr().err
    assert '"owner": "north"' in log
    assert "secret" not in log + "".join(answer.text for answer in answers)


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("localhost:8000", 200),
        ("LOCALHOST.", 200),
        ("127.0.0.1:8000", 200),
        ("[::1]:8000", 200),
        ("planner.test:8443", 200),
        ("erp.test:9000", 200),
        ("erp.test:9001", 403),
        ("other.test:8000", 403),
        ("localhost.other.test", 403),
        ("127.0.0.1.other.test", 403),
        ("localhost@other.test", 403),
    ],
)
def test_without_keys_only_local_and_listed_names_are_served(client_with, host, status):
    client = client_with(allowed_hosts=("planner.test", "erp.test:9000"))

    for path in ("/v1/jobs", "/", client.post("/v1/jobs", json=TRIVIAL).location):
        answer = client.get(path, environ_overrides={"HTTP_HOST": host})
        assert answer.status_code == status
        if status == 403:
            assert "FLOWSHOP_ALLOWED_HOSTS" in problem(answer, 403, "host_not_allowed")["detail"]


def test_any_name_is_served_with_keys_or_a_star(keyed, client_with):
    for client in (keyed, client_with(allowed_hosts=("*",))):
        assert client.get("/v1/jobs", headers=NORTH | {"Host": "other.test"}).status_code == 200


@pytest.mark.parametrize(
    "browser",
    [
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site", "Origin": "http://localhost:3000"},
        {"Origin": "http://other.test"},
        {"Origin": "null"},
    ],
)
def test_a_page_of_another_site_can_neither_submit_nor_stop(client, browser):
    job = client.post("/v1/jobs", json=TRIVIAL).json

    problem(client.post("/v1/jobs", json=TRIVIAL, headers=browser), 403, "cross_site_request")
    problem(client.post(f"/v1/jobs/{job['id']}/stop", headers=browser), 403, "cross_site_request")
    assert client.get("/v1/jobs").json["jobs"] == [job]


@pytest.mark.parametrize("browser", [{"Sec-Fetch-Site": "same-origin"}, {"Origin": "http://localhost"}])
def test_the_services_own_page_can_submit(client, browser):
    assert client.post("/v1/jobs", json=TRIVIAL, headers=browser).status_code == 202


def test_a_link_from_another_site_opens_the_page(client):
    assert client.get("/", headers={"Sec-Fetch-Site": "cross-site"}).status_code == 200
