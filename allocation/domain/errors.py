"""The ways in which the domain says no. Nothing has been changed when one is raised."""


class Refused(Exception):
    """Carries every reason, each a sentence for the user."""

    def __init__(self, *reasons: str) -> None:
        super().__init__(" ".join(reasons))
        self.reasons = reasons


class Stale(Refused):
    """Someone else changed the thing after this user last saw it."""
