"""Production mode, and the commands of docker-compose.yml run without Docker."""

import json
import os
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest
import requests
import yaml

from tests.needs import ROOT
from tests.site import free_port, wait_for

COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]
DOT_ENV = {"SECRET_KEY": "abcdefghij" * 6, "ALLOWED_HOSTS": "rooms.example.edu", "POSTGRES_PASSWORD": "unused"}


def interpolated(environment):
    """As Compose does it, for `${NAME:?message}` and `${NAME:-default}`."""

    def value(found):
        return DOT_ENV[found[1]] if found[2] == "?" else DOT_ENV.get(found[1], found[3])

    return {name: re.sub(r"\$\{(\w+):([?-])([^}]*)}", value, text) for name, text in environment.items()}


def test_the_compose_file_is_valid_and_holds_no_secret():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE]
    assert subprocess.run(check).returncode == 0
    assert all("healthcheck" in service for service in SERVICES.values())
    assert SERVICES["web"]["environment"]["SECRET_KEY"].startswith("${SECRET_KEY:?")
    assert SERVICES["postgres"]["environment"]["POSTGRES_PASSWORD"].startswith("${POSTGRES_PASSWORD:?")
    dockerfile = (ROOT / "Dockerfile").read_text()
    assert json.loads(re.search("^CMD (.*)", dockerfile, re.M)[1]) == SERVICES["web"]["command"]
    assert re.findall(r"^USER (\S+)", dockerfile, re.M)[-1] not in ("0", "root")


def test_compose_passes_on_every_documented_setting_but_its_own_three():
    table = (ROOT / "docs/deployment.md").read_text().split("## Settings")[1].split("##")[0]
    documented = {name for row in re.findall(r"^\|[^|]*", table, re.M) for name in re.findall("`(\\w+)`", row)}
    assert {"PAAS_SOLVER_THREADS", "OIDC_ALLOWED_GROUPS"} < documented
    for service in (SERVICES["web"], SERVICES["worker"]):
        assert service["env_file"] == ".env"
        fixed = {name for name, value in service["environment"].items() if not value.startswith(f"${{{name}:")}
        assert fixed & documented == {"PAAS_MODE", "DATABASE_URL", "REDIS_URL"}


def test_numba_is_capped_at_the_version_that_is_tested():
    major, minor = map(int, version("numba").split(".")[:2])
    assert re.search(r'"numba>=[\d.]+,<([\d.]+)"', (ROOT / "pyproject.toml").read_text())[1] == f"{major}.{minor + 1}"


def test_without_posix_the_site_says_what_it_needs(new_site):
    site = new_site()
    as_on_windows = "import sys; sys.modules['fcntl'] = None; from paas_site.cli import main; sys.exit(main())"
    site.paas = [sys.executable, "-c", as_on_windows]
    started = site.run("serve")
    assert (started.returncode, "inside WSL" in started.stderr, "Traceback" in started.stderr) == (2, True, False)


def test_the_compose_commands_bring_the_site_up_behind_a_proxy(postgres, redis, new_site):
    """Only addresses differ from the file: the ports are free ones, and nothing listens beyond this machine."""
    environment = interpolated(SERVICES["web"]["environment"]) | {"DATABASE_URL": postgres.url, "REDIS_URL": redis.url}
    site = new_site(**environment, PATH=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    site.paas = []

    def native(command):
        return [
            word.replace("8000", str(site.port)).replace("6379", str(redis.port)).replace("0.0.0.0", "127.0.0.1")
            for word in command
        ]

    def is_healthy(service):
        return site.run(*native(SERVICES[service]["healthcheck"]["test"][1:])).returncode == 0

    redis.start(native(SERVICES["redis"]["command"]))
    assert (is_healthy("redis"), is_healthy("web")) == (True, False)
    for service in ("web", "worker"):
        site.start(*native(SERVICES[service]["command"]))
    wait_for(lambda: is_healthy("web") and is_healthy("worker"), lambda: site.log, pause=1)
    assert site.health()["status"] == "ok"
    assert not (site.folder / "data").exists()
    assert "https://rooms.example.edu/welcome/" in site.log

    direct, proxied = {"Host": "rooms.example.edu"}, {"Host": "rooms.example.edu", "X-Forwarded-Proto": "https"}
    assert requests.get(site.welcome_link, headers=direct, allow_redirects=False, timeout=30).status_code == 301
    page = requests.get(site.welcome_link, headers=proxied, timeout=30)
    assert "Secure" in page.headers["Set-Cookie"]
    assert "Strict-Transport-Security" in page.headers
    assert requests.get(f"{site.url}/static/css/base.css", headers=proxied, timeout=30).ok

    token = site.python("from tests.services.api import PREPARE; exec(PREPARE)")
    headers, jobs = {**proxied, "Authorization": f"Bearer {token}"}, f"{site.url}/api/v1/terms/1/jobs/"
    assert requests.post(jobs, json={"time_limit": 1}, headers=headers, timeout=30).ok
    wait_for(lambda: requests.get(f"{jobs}1/", headers=headers, timeout=30).json()["state"] == "done", lambda: site.log)
    assert not any(secret in site.log for secret in (token, DOT_ENV["SECRET_KEY"]))


def test_djangos_deployment_checks_are_clean(new_site):
    site = new_site(**interpolated(SERVICES["web"]["environment"]))
    site.paas = [sys.executable, ROOT / "manage.py"]
    checked = site.run("check", "--deploy", "--fail-level", "WARNING")
    assert (checked.returncode, checked.stderr) == (0, "")


@pytest.mark.parametrize(
    ("environment", "message"),
    [
        (
            {"PAAS_MODE": "production", "SECRET_KEY": "x"},
            "needs these settings: ALLOWED_HOSTS, DATABASE_URL, REDIS_URL.",
        ),
        ({"OIDC_ISSUER": "http://127.0.0.1", "OIDC_CLIENT_ID": "x"}, "needs these settings: OIDC_CLIENT_SECRET."),
        ({"PAAS_SOLVER_THREADS": "many"}, "PAAS_SOLVER_THREADS"),
        ({"PAAS_BEHIND_PROXY": "ture"}, "PAAS_BEHIND_PROXY"),
        ({"PAAS_TIME_ZONE": "Mars/Olympus"}, "PAAS_TIME_ZONE"),
        ({"OIDC_ALLOWED_DOMAINS": "*.example.edu"}, "OIDC_ALLOWED_DOMAINS"),
        ({"DATABASE_URL": "rooms"}, "DATABASE_URL"),
    ],
)
def test_a_missing_or_wrong_setting_is_named(new_site, environment, message):
    started = new_site(**environment).run("serve", "--port", str(free_port()))
    assert (started.returncode, message in started.stderr, "Traceback" in started.stderr) == (2, True, False)
