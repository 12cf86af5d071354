from typing import Any

from django.db.backends.postgresql import base


class DatabaseWrapper(base.DatabaseWrapper):
    def chunked_cursor(self) -> Any:
        """Outside a transaction, the next chunk may be asked of another connection, which has no such cursor.

        Django's own switch would turn these cursors off everywhere, and a backup would hold whole tables in memory.
        """
        return super().chunked_cursor() if self.in_atomic_block else self.cursor()
