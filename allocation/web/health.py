"""`/healthz`, answered ahead of the host check and the HTTPS redirect so that probes on the machine itself work."""

from django.db import Error
from django.http import HttpResponse, JsonResponse

from allocation.domain.jobs.workers import broker_is_up, living_workers
from allocation.web.middleware import Respond


def middleware(respond: Respond) -> Respond:
    return lambda request: _report() if request.path_info.rstrip("/") == "/healthz" else respond(request)


def _report() -> HttpResponse:
    """503 only without the database. Without the broker or a worker, pages still work and jobs wait."""
    try:
        workers = living_workers()
    except Error:
        workers = None
    broker = broker_is_up()
    report = {
        "status": "down" if workers is None else "ok" if workers and broker else "degraded",
        "database": "down" if workers is None else "ok",
        "broker": "ok" if broker else "down",
        "workers": workers,
    }
    return JsonResponse(report, status=503 if workers is None else 200, headers={"Cache-Control": "no-store"})
