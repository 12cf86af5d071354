from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils import translation

from solvers import text


class AllocationConfig(AppConfig):
    name = "allocation"

    def ready(self) -> None:
        from allocation.models.keys import reserve_keys  # Needs the models to be loaded.

        text.install(translation)
        post_migrate.connect(reserve_keys, sender=self)
