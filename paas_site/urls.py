from django.urls import include, path

import paas_site.celery  # noqa: F401  (pages queue jobs through this app)

urlpatterns = [path("api/v1/", include("allocation.api.urls")), path("", include("allocation.web.urls"))]
handler400 = "allocation.api.errors.bad_request"
handler500 = "allocation.api.errors.server_error"
