"""A real `paas serve`, and real workers, started and stopped by a test."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

from tests.needs import ROOT

PAAS = [sys.executable, "-m", "paas_site"]
USERNAME, PASSWORD = "office", "a long test passphrase"
_SETTINGS = re.compile("PAAS_|OIDC_|DJANGO_|DATABASE_URL|REDIS_URL|SECRET_KEY|ALLOWED_HOSTS")
_PRELUDE = """
import atexit, gc
gc.disable(); atexit.register(gc.freeze)
import django, paas_site.data_dir as folder
folder.prepare(); django.setup()
import paas_site.celery
"""


def wait_for(condition, what, seconds=180, pause=0.1):
    """The condition's first true value. The limit only keeps a broken test from hanging."""
    give_up_at = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < give_up_at, f"gave up waiting for {what() if callable(what) else what}"
        time.sleep(pause)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Site:
    def __init__(self, folder, paas=PAAS, **environment):
        self.folder, self.paas = Path(folder), paas
        inherited = {name: value for name, value in os.environ.items() if not _SETTINGS.match(name)}
        self.environment = {**inherited, "PAAS_DATA_DIR": str(self.folder / "data"), **environment}
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.server = None
        self._processes = []

    @property
    def log(self):
        return "".join(path.read_text(errors="replace") for path in sorted(self.folder.glob("*.log")))

    @property
    def welcome_link(self):
        return self.url + wait_for(lambda: re.findall(r"/welcome/[\w-]+/", self.log), "the welcome link")[-1]

    def start(self, *arguments):
        """Any `paas` command, in the background."""
        with (self.folder / f"{len(self._processes):03}.log").open("wb") as log:
            process = subprocess.Popen(
                [*self.paas, *arguments],
                env=self.environment,
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        self._processes.append(process)
        return process

    def run(self, *arguments):
        return subprocess.run(
            [*self.paas, *arguments], env=self.environment, cwd=self.folder, capture_output=True, text=True
        )

    def serve(self, *arguments):
        self.server = self.start("serve", "--port", str(self.port), *arguments)
        wait_for(lambda: self.health() or self.server.poll() is not None, lambda: f"the server:\n{self.log}")
        assert self.server.poll() is None, self.log
        return self

    def health(self):
        try:
            with urllib.request.urlopen(f"{self.url}/healthz", timeout=10) as response:
                return json.load(response)
        except OSError:
            return None

    def python(self, code):
        """Run code against the site's database, and return what it prints."""
        environment = {**self.environment, "DJANGO_SETTINGS_MODULE": "paas_site.settings"}
        done = subprocess.run(
            [sys.executable, "-c", _PRELUDE + code], env=environment, cwd=ROOT, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def close(self):
        for process in self._processes:
            process.send_signal(signal.SIGTERM)
        for process in self._processes:
            try:
                process.wait(15)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()
