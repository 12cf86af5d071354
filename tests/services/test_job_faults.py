"""Jobs survive what goes wrong around them. Every process here is one that the test started."""

import os
import signal
import subprocess
import time
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from allocation.domain.jobs.recovery import MAX_RUNS
from tests.site import wait_for


def has_ended(pid):
    """An orphan stays a zombie where nothing reaps it, as in a container."""
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout.strip()
    return not state or state.startswith("Z")


def test_a_killed_workers_job_resumes_a_few_times_and_then_fails_keeping_its_best(api):
    api.site.serve("--no-worker")
    worker = api.site.start("worker")
    job = api.start_endless_job()
    for run in range(1, MAX_RUNS + 1):
        solver = api.solver_process(job["id"], run)
        before, job = job, api.job_when(job["id"], lambda now, then=job: now["seconds"] > then["seconds"])
        assert (job["unplaced"], job["cost"]) <= (before["unplaced"], before["cost"])
        worker.kill()
        wait_for(lambda pid=solver: has_ended(pid), "the solver to follow its worker")
        if run == 1:
            job = api.job_when(job["id"], lambda now: now["waiting"].startswith("No worker is running"))
        if run < MAX_RUNS:
            worker = api.site.start("worker")
    failed = api.ended(job["id"])
    assert (failed["state"], failed["failure"]) == ("failed", "The worker went silent each time it ran this job.")
    api.assert_kept(failed, job)


def test_jobs_wait_out_a_redis_that_is_down_or_emptied(university, redis):
    api, site = university, university.site.serve("--no-worker")
    emptied = api.start_job()
    redis.empty()
    site.start("worker")
    assert api.ended(emptied)["state"] == "done"

    redis.kill()
    waiting = api.start_job()
    assert api.get(f"jobs/{waiting}/")["waiting"].startswith("The job queue cannot be reached")
    assert site.health() == {"status": "degraded", "database": "ok", "broker": "down", "workers": 1}
    redis.start()
    assert api.ended(waiting)["state"] == "done"


@pytest.mark.parametrize("count", [6, 20])
def test_jobs_each_clicked_and_delivered_twice_finish_once_on_two_workers(api, count):
    site = api.site.serve("--no-worker")
    keys = [str(uuid.uuid4()) for _ in range(count)]
    with ThreadPoolExecutor(8) as pool:
        jobs = set(pool.map(lambda key: api.start_job(key=key, method="cga", cga={"population": 10}), sorted(keys * 2)))
    assert len(jobs) == count
    site.python(f"from allocation.domain.jobs import wake_worker\nfor job in {jobs}: wake_worker(job)")
    site.start("worker"), site.start("worker")
    ended = [api.ended(job) for job in sorted(jobs)]
    assert {job["state"] for job in ended} == {"done"}
    assert sorted(job["allocation"] for job in ended) == sorted(one["id"] for one in api.all("allocations/"))[1:]
    assert [site.log.count(f"Job {job} runs") for job in jobs] == [1] * count
    assert sum(" runs cga" in log.read_text() for log in site.folder.glob("*.log")) == 2


def test_a_solve_outlives_its_database_connection(university, postgres_with_demo):
    api, site, postgres = university, university.site.serve(), postgres_with_demo
    job = api.start_endless_job()
    postgres.cut_off()
    wait_for(lambda: "goes on without the database" in site.log, lambda: site.log)
    assert requests.get(f"{site.url}/healthz", timeout=30).status_code == 503
    postgres.let_in()
    api.job_when(job["id"], lambda now: now["seconds"] > job["seconds"] + 1)
    api.assert_kept(api.stop(job["id"]), job)


def test_an_outage_longer_than_the_silence_loses_no_run(university, postgres_with_demo):
    """The job's worker is the slower one to come back, so the other finds its job unheard of."""
    api, site, postgres = university, university.site.serve("--no-worker"), postgres_with_demo
    busy = site.start("worker")
    job = api.start_endless_job()
    site.start("worker")
    wait_for(lambda: site.health()["workers"] == 2, "the second worker")
    postgres.cut_off()
    time.sleep(int(site.environment["PAAS_SILENCE_SECONDS"]) + 1)
    busy.send_signal(signal.SIGSTOP)
    postgres.let_in()
    wait_for(lambda: (site.health() or {}).get("workers"), "the second worker to report in")
    time.sleep(0.5)
    busy.send_signal(signal.SIGCONT)
    api.assert_kept(api.stop(job["id"]), job)
    assert "goes back in the queue" not in site.log


def test_a_solver_that_crashes_or_is_killed_for_memory_loses_nothing(api):
    api.site.serve()
    job = api.start_endless_job()
    for run, fault in enumerate((signal.SIGSEGV, signal.SIGABRT, signal.SIGKILL), 1):
        os.kill(api.solver_process(job["id"], run), fault)
    failed = api.ended(job["id"])
    assert (failed["state"], failed["failure_detail"]) == ("failed", "signal 9")
    assert "out of memory" in failed["failure"]
    api.assert_kept(failed, job)
    assert api.ended(api.start_job())["state"] == "done"


def test_a_solver_over_its_memory_limit_fails_with_that_reason(local):
    local.site.environment["PAAS_SOLVER_MEMORY_MB"] = "50"
    local.site.serve()
    assert "out of memory" in local.ended(local.start_job())["failure"]


def test_paas_serve_is_killed_then_interrupted_and_the_job_goes_on(local):
    api, site = local, local.site.serve()
    job = api.start_endless_job()
    for run, (stop, status) in enumerate(((signal.SIGKILL, -signal.SIGKILL), (signal.SIGINT, 0)), 1):
        solver = api.solver_process(job["id"], run)
        site.server.send_signal(stop)
        assert site.server.wait(60) == status
        wait_for(lambda pid=solver: has_ended(pid), "the solver to end with the server")
        wait_for(lambda: site.run("worker", "--check").returncode == 1, "the worker to end with the server")
        site.serve()
    api.solver_process(job["id"], 3)
    api.assert_kept(api.stop(job["id"]), job)
    assert "Traceback" not in site.log


def test_a_job_finishes_on_its_snapshot_while_data_is_edited_and_deleted(api):
    api.site.serve()
    job = api.start_endless_job()
    (gone,), (grown,) = (api.get(f"classes/?code={code}")["results"] for code in ("CS110", "CS120"))
    api.call("DELETE", f"classes/{gone['id']}/")
    api.call("PATCH", f"classes/{grown['id']}/", {"enrolled": 500})
    stopped = api.stop(job["id"])
    assert stopped["out_of_date"] == ["Classes changed: CS120.", "Classes deleted or joined to another: CS110."]
    assert api.get(f"allocations/{stopped['allocation']}/")["standing"]["broken"] == len(grown["meetings"])

    job = api.start_endless_job()
    api.call("DELETE", "")
    wait_for(lambda: has_ended(api.solver_process(job["id"], 1)), "the solver of a deleted term to end")
    assert "Traceback" not in api.site.log
