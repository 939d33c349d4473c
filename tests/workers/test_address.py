"""FLOWSHOP_REDIS_URL: every form must lead the store and Celery to the same database."""

import json
import shutil
import subprocess
from contextlib import closing

import pytest

from tests.support.jobs import TRIVIAL
from tests.support.redis_server import RedisServer, connect, free_port
from workers.address import Address
from workers.celery_app import create_celery
from workers.connection import QUEUE
from workers.errors import StoreUnavailable
from workers.settings import InvalidSettings, Settings
from workers.store import JobStore

PASSWORD = "se;cr:e,t@+ü"


@pytest.fixture(scope="module")
def server():
    with closing(RedisServer(password="first")) as own:
        own.client.execute_command("ACL", "SETUSER", "default", f">{PASSWORD}")
        yield own


def store_at(url):
    return JobStore(Settings.from_env({"FLOWSHOP_REDIS_URL": url}))


def check_that_celery_gets_a_job(url):
    store = store_at(url)
    job = store.submit("erp", TRIVIAL)
    assert store.get("erp", job.id) == job
    with create_celery(store.connection).connection_for_read() as broker:
        message = broker.default_channel.basic_get(QUEUE, no_ack=True)
        assert json.loads(message.body)[0] == [job.id]
    return job


@pytest.mark.parametrize(
    "form",
    [
        "redis://:{password}@127.0.0.1:{port}/3",
        "REDIS://default:se%3Bcr%3Ae%2Ct%40%2B%C3%BC@127.0.0.1:{port}/3",
        "redis://:{password}@127.0.0.1:{port}?db=3",
        "redis://:{password}@127.0.0.1:{port}/3?socket_timeout=9&socket_connect_timeout=9.5&protocol=3",
        "redis://127.0.0.1:{port}/3?password=first&health_check_interval=30&client_name=flowshop",
        "unix://:{password}@{socket}?socket_keepalive=true&db=3",
    ],
)
def test_the_store_and_celery_read_a_url_alike(server, form):
    job = check_that_celery_gets_a_job(form.format(password=PASSWORD, port=server.port, socket=server.socket))
    with connect(f"{server.url}?db=3") as third:
        assert third.exists(f"flowshop:job:{job.id}")


def test_sentinels_are_listed_with_or_without_ports():
    address = Address.parse(f"redis+sentinel://me:{PASSWORD}@a,b:1,[::1]:2/my%20jobs?sentinel_password=other")
    assert (address.sentinels, address.primary_name) == ((("a", 26379), ("b", 1), ("::1", 2)), "my jobs")
    assert (address.options["username"], address.options["password"]) == ("me", PASSWORD)
    assert address.sentinel_login == {"password": "other"}
    assert PASSWORD not in repr(address) and "other" not in repr(address)


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("host:6379", "must look like"),
        ("redis://:hunter2@host:0", "must look like"),
        ("redis://:hunter2@one,two:1:2/0", "must look like"),
        ("redis://:a@hunter2#b@host", "percent-encoded"),
        ("redis://:a@hunter2?b@host", "percent-encoded"),
        ("redis://:a@b?hunter2=c@host", "an option, number 1, that"),
        ("redis://:a[hunter2]@host", "percent-encoded"),
        ("redis+sentinel://:hunter2@host", "redis+sentinel://:password@host:26379,host:26379/name/0"),
        ("redis+sentinel://:a@hunter2/b@host", "percent-encoded"),
        ("redis+sentinel://:hunter2@one,,two/jobs", "must look like"),
        ("redis://:hunter2@host?sockettimeout=1", "an option, 'sockettimeout', that redis:// does not take"),
        ("redis://:hunter2@host?ssl_ca_certs=ca.pem", "'ssl_ca_certs', that redis:// does not take"),
        ("redis://host?sentinel_password=hunter2", "'sentinel_password', that redis:// does not take"),
        ("redis://:hunter2@host?db=three", "faulty option: Invalid value for 'db'"),
        ("redis://:hunter2@host?db=-1", "db of at least 0"),
        ("redis://:hunter2@host?socket_timeout=0", "socket_timeout above 0"),
        ("rediss://:hunter2@host?ssl_cert_reqs=CERT_NONE", "required, optional or none"),
        ("rediss://:hunter2@host?ssl_ca_certs=/no/ca.pem", "'/no/ca.pem', which cannot be read"),
    ],
)
def test_a_faulty_url_is_refused_without_showing_the_password(url, cause):
    with pytest.raises(InvalidSettings, match=r"^FLOWSHOP_REDIS_URL ") as refused:
        Settings.from_env({"FLOWSHOP_REDIS_URL": url})
    assert cause in str(refused.value)
    assert "hunter2" not in str(refused.value)


@pytest.mark.skipif(
    not (shutil.which("redis-server") and shutil.which("openssl")),
    reason="needs openssl and redis-server, since the embedded Valkey has no TLS",
)
def test_tls_checks_the_certificate_with_and_without_sentinel(tmp_path):
    certificate, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    request = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=test"
    files = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key]
    subprocess.run([*request.split(), *files], check=True, capture_output=True)
    tls = {"tls-cert-file": certificate, "tls-key-file": key, "tls-ca-cert-file": certificate}
    tls |= {"tls-auth-clients": "no", "tls-replication": "yes"}

    def start(port, **more):
        return closing(RedisServer(system=True, password="pw", options=tls | {"tls-port": port}, **more))

    watch = [f"monitor jobs 127.0.0.1 {(port := free_port())} 1", "auth-pass jobs pw"]
    with start(port), start(sentinel_port := free_port(), sentinel=watch):
        for url in (
            f"rediss://:pw@127.0.0.1:{port}?db=1",
            f"rediss+sentinel://:pw@127.0.0.1:{sentinel_port}/jobs?sentinel_password=pw",
        ):
            check_that_celery_gets_a_job(f"{url}&ssl_ca_certs={certificate}")
            with pytest.raises(StoreUnavailable) as refused:
                store_at(url).live_workers()
            assert "CERTIFICATE_VERIFY_FAILED" in str(refused.value.__cause__)
