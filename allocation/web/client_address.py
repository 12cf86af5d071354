"""The address that wrong passwords are counted against."""

from ipaddress import IPv6Address, ip_address

from django.conf import settings
from django.http import HttpRequest

UNKNOWN = "0.0.0.0"


def client_address(request: HttpRequest) -> str:
    """Always an IP address, since PostgreSQL stores nothing else. A proxy may write `unknown`, or add a port."""
    # Not REMOTE_ADDR, for which waitress reads `::ffff:192.0.2.1` as the address `::ffff` and a port.
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.BEHIND_PROXY else ""
    written = forwarded.rpartition(",")[2].strip(' "') or request.META.get("REMOTE_ADDR", "")
    without_port = written.rpartition(":")[0]
    for text in (written, without_port):
        try:
            address = ip_address(text.removeprefix("[").removesuffix("]"))
        except ValueError:
            continue
        if isinstance(address, IPv6Address):
            return str(address.ipv4_mapped or address).partition("%")[0]
        return str(address)
    return UNKNOWN
