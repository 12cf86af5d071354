"""One import into a fresh SQLite database, as the browser's confirmation does it. It prints its processor time."""

import os
import sys
import tempfile
import time
from pathlib import Path

import django
from django.core.management import call_command


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"DJANGO_SETTINGS_MODULE": "paas_site.settings", "PAAS_DATA_DIR": folder}
        os.environ.pop("DATABASE_URL", None)
        django.setup()
        call_command("migrate", verbosity=0)
        from allocation.domain.data.terms import create_term
        from allocation.domain.importing.applying import apply_import
        from allocation.domain.importing.planning import plan_import
        from allocation.formats.reading import Source

        started = time.process_time()
        sources = [Source(path.name, path.read_bytes()) for path in map(Path, sys.argv[1:])]
        apply_import(plan_import(create_term("Benchmark", by=None), sources), by=None)
        print(time.process_time() - started)


if __name__ == "__main__":
    main()
