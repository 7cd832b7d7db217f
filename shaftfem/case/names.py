"""The names that one value of a case may take from another: parameters and materials."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field


@dataclass
class Parameters(Mapping[str, object]):
    """The case's `parameters`, which notes those that are read."""

    values_by_name: Mapping[str, object] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)

    def __getitem__(self, name: str) -> object:
        value = self.values_by_name[name]
        self.used.add(name)
        return value

    def __iter__(self) -> Iterator[str]:
        return iter(self.values_by_name)

    def __len__(self) -> int:
        return len(self.values_by_name)


@dataclass(frozen=True)
class Names:
    """What a value may refer to elsewhere in its case."""

    parameters: Parameters = field(default_factory=Parameters)
    materials: tuple[str, ...] = ()
    used_materials: dict[str, None] = field(default_factory=dict)
    """Filled as the case is read, in order of first use."""
