"""What the user is told of how a model was read."""

from dataclasses import dataclass, field


@dataclass
class Remarks:
    """Notes and warnings, each said once."""

    notes: dict[str, None] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)

    def note(self, text: str) -> None:
        """Say how something was read."""
        self.notes[text] = None

    def warn(self, text: str) -> None:
        """Say what may make the result wrong."""
        self.warnings[text] = None
