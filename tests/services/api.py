"""A running site with the demo term, driven through its API."""

import re

import requests

from tests.site import wait_for

PREPARE = """
from django.contrib.auth.models import User
from allocation.demo import load_demo
from allocation.domain.accounts import create_token
from paas_site.database import upgrade
upgrade(print)
load_demo()
print(create_token(User.objects.create_superuser("office"), "tests")[1])
"""


class Api:
    """Paths are below the demo term."""

    def __init__(self, site, token=None):
        """With a `token`, the site's database has been prepared already."""
        self.site, self.token = site, token or site.python(PREPARE)
        self.headers = {"Authorization": f"Bearer {self.token}"}

    def send(self, method, path, body=None):
        return requests.request(
            method, f"{self.site.url}/api/v1/terms/1/{path}", json=body, headers=self.headers, timeout=90
        )

    def call(self, method, path, body=None):
        response = self.send(method, path, body)
        assert response.ok, f"{response.text}\n{self.site.log}"
        return response.json() if response.content else None

    def get(self, path):
        return self.call("GET", path)

    def all(self, path):
        return self.get(f"{path}?page_size=1000")["results"]

    def start_job(self, **settings):
        return self.call("POST", "jobs/", {"time_limit": 1, **settings})["id"]

    def start_endless_job(self):
        """Returns the job once it has saved a result."""
        key = self.start_job(method="cga", time_limit=3600, cga={"population": 10**7})
        return self.job_when(key, lambda job: job["cost"] is not None)

    def job_when(self, key, condition):
        def reached():
            job = self.get(f"jobs/{key}/")
            return job if condition(job) else None

        return wait_for(reached, lambda: f"{self.get(f'jobs/{key}/')}\n{self.site.log}", pause=0.25)

    def ended(self, key):
        return self.job_when(key, lambda job: job["state"] not in ("queued", "running"))

    def stop(self, key):
        self.call("POST", f"jobs/{key}/stop/")
        return self.ended(key)

    def solver_process(self, key, run):
        """The id of the process that the site's worker started for the job's first, second or third run."""
        pattern = rf"Job {key} runs \w+ in process (\d+)"
        return int(wait_for(lambda: re.findall(pattern, self.site.log)[run - 1 :], lambda: self.site.log)[0])

    def assert_kept(self, job, at_worst):
        """The job's allocation is whole, legal and no worse than what had been saved."""
        standing = self.get(f"allocations/{job['allocation']}/")["standing"]
        assert (standing["broken"], standing["unplaced"], standing["cost"]) == (0, job["unplaced"], job["cost"])
        assert (job["unplaced"], job["cost"]) <= (at_worst["unplaced"], at_worst["cost"])
