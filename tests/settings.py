"""Tests never touch the user's data folder. DATABASE_URL, if set, chooses the server for the test database."""

import atexit
import os
import shutil
import tempfile

from paas_site import data_dir

os.environ["PAAS_DATA_DIR"] = tempfile.mkdtemp(prefix="paas-tests-")
atexit.register(shutil.rmtree, os.environ["PAAS_DATA_DIR"], ignore_errors=True)

data_dir.prepare()

from paas_site.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
if not os.environ.get("DATABASE_URL"):
    # A file, as in real use, so that threads get connections of their own.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}  # noqa: F405
