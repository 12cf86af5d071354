"""The instance file, `paas-instance/1`: a whole term as JSON. docs/formats.md describes its keys."""

from allocation.formats.instance_reader import FORMAT, read_instance
from allocation.formats.instance_writer import write_instance

__all__ = ["FORMAT", "read_instance", "write_instance"]
