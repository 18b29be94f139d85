"""Where VTK data comes from: a file, data in memory, or a ParaView pipeline."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol


class Source(Protocol):
    """VTK data at one or more steps."""

    @property
    def steps(self) -> tuple[float, ...]:
        """The time of each step. Data without time has one entry, or none."""

    @property
    def label(self) -> str:
        """What messages call it."""

    @property
    def files(self) -> tuple[Path, ...]:
        """Every file that belongs to it."""

    def data(self, index: int) -> Any:
        """The vtkDataObject at `steps[index]`. Callers never change it."""


@dataclass(frozen=True)
class DataSource:
    """One state that is already in memory."""

    state: Any
    label: str = "the model"
    files: tuple[Path, ...] = ()
    steps: tuple[float, ...] = (0.0,)

    def data(self, index: int) -> Any:
        return self.state


def open_source(model: Any) -> Source:
    """The Source for a path or VTK data."""
    if not isinstance(model, str | Path):
        return DataSource(model)
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    Path(model).stat()
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(model))
    reader.Update()
    return DataSource(reader.GetOutput(), str(model), (Path(model),))
