"""The folder that stands in for whatever is not configured: database, broker and secret key."""

import os
import secrets
from pathlib import Path


def location() -> Path:
    return Path(os.environ.get("PAAS_DATA_DIR") or "~/.paas").expanduser().resolve()


def prepare() -> None:
    """Create the folder and its secret key, unless the settings leave no use for them."""
    if os.environ.get("PAAS_MODE", "").strip().lower() == "production":
        return
    location().mkdir(mode=0o700, parents=True, exist_ok=True)
    (location() / "broker").mkdir(exist_ok=True)
    key_file = location() / "secret-key"
    if not key_file.exists():
        key_file.touch(mode=0o600)
        key_file.write_text(secrets.token_urlsafe(50))


def secret_key() -> str:
    """The stored key. Tools that only import the settings get a throwaway one, and no folder is made."""
    key_file = location() / "secret-key"
    return (key_file.read_text().strip() if key_file.exists() else "") or secrets.token_urlsafe(50)
