from django.apps import AppConfig
from django.utils import translation

from solvers import text


class AllocationConfig(AppConfig):
    name = "allocation"

    def ready(self) -> None:
        text.install(translation)
