import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "paas_site.settings")
app = Celery("paas", include=["allocation.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
