"""The files that a term was read from, kept so that they can be read again."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from allocation.formats.identity.memory import REFERENCES, Keys, Memory
from allocation.formats.merging import EMPTY_TERM
from allocation.formats.reading import Mapping, Reading, Source, read_files
from allocation.formats.records import TermRecord


@dataclass(frozen=True)
class Files:
    """Files, and how to read them: on their own, or as they would be imported into `base`."""

    sources: Sequence[Source]
    mapping: Mapping = field(default_factory=Mapping)
    base: TermRecord = EMPTY_TERM
    memory: Memory = field(default_factory=dict)
    keys: Keys = field(default_factory=Keys)

    def read(self) -> Reading:
        return read_files(self.sources, self.mapping, self.base, self.memory.get(REFERENCES), self.memory)
