from django.urls import include, path

import paas_site.celery  # noqa: F401  (pages queue jobs through this app)

urlpatterns = [path("", include("allocation.web.urls"))]
