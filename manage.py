#!/usr/bin/env python
"""Django's management commands, on the same data as `make run`."""

import os
import sys
from pathlib import Path

from django.core.management import execute_from_command_line

from paas_site import data_dir

if __name__ == "__main__":
    os.environ.setdefault("PAAS_DATA_DIR", str(Path(__file__).resolve().parent / "data"))
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "paas_site.settings")
    data_dir.prepare()
    execute_from_command_line(sys.argv)
