"""`rediss://`, against a Redis whose certificate is for 127.0.0.1 and comes from an authority of the test's own."""

import runpy
import subprocess

import pytest
from celery import Celery
from django.core.exceptions import ImproperlyConfigured
from kombu.exceptions import OperationalError

from tests.needs import ROOT
from tests.services.servers import Redis
from tests.site import free_port


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tls")
    new = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1"
    signed = "-CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:false"
    for rest in (
        "-subj /CN=authority -keyout ca.key -out ca.pem -addext keyUsage=keyCertSign",
        f"-subj /CN=queue -keyout redis.key -out redis.pem {signed}",
    ):
        subprocess.run(f"{new} {rest}".split(), cwd=folder, check=True, capture_output=True)
    redis = Redis(folder)
    redis.tls_port = free_port()
    tls = f"--tls-port {redis.tls_port} --tls-cert-file redis.pem --tls-key-file redis.key --tls-auth-clients no"
    redis.start(["redis-server", "--port", str(redis.port), "--save", "", *tls.split()])
    yield redis
    redis.kill()


@pytest.fixture
def connect(server, monkeypatch):
    def with_address(host, query):
        query = query.replace("CA", str(server.folder / "ca.pem"))
        monkeypatch.setenv("REDIS_URL", f"rediss://{host}:{server.tls_port}/0{query}")
        app = Celery(set_as_current=False, fixups=[])
        app.config_from_object(runpy.run_path(ROOT / "paas_site/settings.py"), namespace="CELERY")
        with app.connection_for_write() as broker:
            return broker.ensure_connection(max_retries=0).default_channel.client.ping()

    return with_address


@pytest.mark.parametrize(
    ("host", "query"),
    [
        ("127.0.0.1", "?ssl_ca_certs=CA"),
        ("localhost", "?ssl_ca_certs=CA&ssl_check_hostname=false"),
        ("localhost", "?ssl_cert_reqs=none"),
        ("localhost", "?ssl_cert_reqs=CERT_NONE"),
    ],
)
def test_an_authority_can_be_named_or_the_check_given_up(connect, host, query):
    assert connect(host, query)


@pytest.mark.parametrize(
    ("host", "query", "reason"),
    [("127.0.0.1", "", "certificate verify failed"), ("localhost", "?ssl_ca_certs=CA", "not valid for 'localhost'")],
)
def test_an_unknown_or_wrongly_named_server_is_refused(connect, host, query, reason):
    with pytest.raises(OperationalError, match=reason):
        connect(host, query)


@pytest.mark.parametrize("query", ["ssl_cert_reqs=requird", "ssl_check_hostname=no", "ssl_ca_certs=absent", "ssl_ca=x"])
def test_a_slip_in_the_address_is_named_and_never_turns_the_check_off(connect, query):
    with pytest.raises(ImproperlyConfigured, match=f"REDIS_URL.*{query.split('=')[0]}"):
        connect("127.0.0.1", f"?{query}")
