import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "paas_site.settings")
application = get_wsgi_application()

# Load every view now, and spare the collector from walking all that code again in the middle of a request.
get_resolver().check()
gc.freeze()
# Reading a term makes a hundred thousand lasting objects. At the default 700, collecting took half of that request.
gc.set_threshold(50_000)
