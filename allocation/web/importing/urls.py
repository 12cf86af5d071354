from django.urls import path

from allocation.web import terms

urlpatterns = [path("", terms.home, name="import")]
