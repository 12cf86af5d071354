from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in
from django.db.models.signals import post_migrate
from django.utils import translation

from solvers import text


class AllocationConfig(AppConfig):
    name = "allocation"

    def ready(self) -> None:
        # These need the models to be loaded.
        from allocation.domain.accounts import note_sign_in
        from allocation.models.keys import reserve_keys

        text.install(translation)
        post_migrate.connect(reserve_keys, sender=self)
        # Django connects its own under this name later, which then does nothing.
        user_logged_in.connect(note_sign_in, dispatch_uid="update_last_login")
