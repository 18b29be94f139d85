"""Find the tensors in VTK data: arrays of several components, and families of scalars."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from notchlife.io.components import ABAQUS, KNOWN_ORDERS, ROWS, Order, from_tokens, order_of_labels, symmetric
from notchlife.io.vtk_data import arrays_of, blocks_of, columns_of, labels_of

_TOKEN = re.compile(r"(?=([xyz]{2}|[0-3]{2}))|(?<![xyz])(?=([xyz])(?![a-z]))", re.IGNORECASE)
_STRESS = re.compile(r"stress|sig|sief|spann|contrainte|cauchy|σ|^si?(?![a-z])", re.IGNORECASE)
_STRAIN = re.compile(r"strain|eps|deformation|^[lpn]?e{1,2}(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class Tensor:
    """Where a tensor stands in one data set.

    `columns` are (array, component) pairs: `samples` runs of them, where a cell holds several values. `order` is None
    where the file does not give it, and is `presumed` where only the format's convention does.
    """

    name: str
    on_cells: bool
    columns: tuple[tuple[Any, int], ...]
    order: Order | None = None
    presumed: bool = False
    samples: int = 1
    scalars: bool = False
    #: A further name that finds it, or what its components' names say of its samples.
    alias: str = ""
    remark: str = ""

    @property
    def width(self) -> int:
        """The number of components of one sample."""
        return len(self.columns) // self.samples

    def values(self, rows: int) -> np.ndarray:
        """The numbers as (rows, samples, width), in the file's order. They may share its memory."""
        if self.scalars:
            values = np.stack([columns_of(array, rows)[:, index] for array, index in self.columns], axis=1)
        else:
            values = columns_of(self.columns[0][0], rows)
        return values.reshape(rows, self.samples, self.width)


def plain(name: str) -> str:
    """A name without letter case, spaces and punctuation."""
    return "".join(filter(str.isalnum, name.casefold()))


def is_strain(name: str) -> bool:
    """Whether the name is one that solvers give to a strain."""
    return bool(_STRAIN.search(name)) and not _STRESS.search(name)


def tensors_of(data_set: Any) -> list[Tensor]:
    """All that can be read as a tensor in one data set, those at the points first."""
    from_exodus = data_set.GetCellData().HasArray("ObjectId")
    found: list[Tensor] = []
    for on_cells, attributes in ((False, data_set.GetPointData()), (True, data_set.GetCellData())):
        arrays = arrays_of(attributes)
        families = list(_families(arrays, on_cells))
        members = {id(array) for family in families for array, _ in family.columns}
        for name, array in arrays.items():
            tensor = None if id(array) in members else _whole_array(name, array, on_cells)
            if tensor and from_exodus and name.endswith("_") and tensor.width == 6 and not tensor.order:
                # vtkExodusIIReader gathers variables of this order only, and drops their names.
                tensor = replace(tensor, name=name.rstrip("_"), alias=name, order=ABAQUS)
            found += [tensor] if tensor else []
        found += families
    return found


def likely_stresses(tensors: list[Tensor]) -> list[Tensor]:
    """One tensor of each name, those named like a stress first and strains last. Vectors are left out."""
    by_name = {tensor.name: tensor for tensor in reversed(tensors)}
    kept = [
        tensor
        for tensor in (by_name[name] for name in dict.fromkeys(tensor.name for tensor in tensors))
        if (len(set(map(symmetric, tensor.order))) > 2 if tensor.order else tensor.width > 3 or _is_stress(tensor.name))
    ]
    return sorted(kept, key=_rank)


def _rank(tensor: Tensor) -> tuple[bool, ...]:
    """Of a stress in several forms, that nearest to the points comes first."""
    remote = (tensor.on_cells, tensor.samples == 1, "extrapolated" in tensor.remark)
    return (not _is_stress(tensor.name), is_strain(tensor.name), *remote)


def stress_names(data: Any) -> list[str]:
    """The names that a load case may give as its `stress`, the likeliest first."""
    tensors = [tensor for block in blocks_of(data) for tensor in tensors_of(block.data)]
    return [tensor.name for tensor in likely_stresses(tensors)]


def _is_stress(name: str) -> bool:
    return bool(_STRESS.search(name)) and not re.search("princ|vector", name, re.IGNORECASE)


def _whole_array(name: str, array: Any, on_cells: bool) -> Tensor | None:
    labels = labels_of(array)
    count, columns = len(labels), tuple((array, index) for index in range(len(labels)))
    heads = [re.split(r" (?=at |extrapolated )", label)[0] for label in labels]
    for width in KNOWN_ORDERS:
        if count % width == 0 and (on_cells or count == width) and heads == heads[:width] * (count // width):
            order = order_of_labels(heads[:width])
            if order:
                presumed = labels[0].endswith("?")
                return Tensor(name, on_cells, columns, order, presumed, count // width, remark=labels[0])
    if count in KNOWN_ORDERS:
        return Tensor(name, on_cells, columns, remark=" ".join(labels).strip())
    if on_cells and count % 6 == 0:
        return Tensor(name, on_cells, columns, samples=count // 6)
    return None


def _families(arrays: dict[str, Any], on_cells: bool) -> Iterator[Tensor]:
    """The tensors whose components are separate arrays, named by what their names share."""
    groups: dict[str, list[tuple[str, str, tuple[Any, int]]]] = defaultdict(list)
    for name, column in _scalars(arrays).items():
        for match in _TOKEN.finditer(name):
            token = match[1] or match[2]
            stem = f"{name[: match.start()]}\0{name[match.start() + len(token) :]}"
            stem = re.sub(r"(?i)^tau(?=[_ ]?\0)", "sigma", stem)
            groups[stem.casefold()].append((stem, token.lower(), column))
    for group in groups.values():
        # Stems that differ only in case are one tensor, unless both have the same component.
        clash = len({token for _, token, _ in group}) < len(group)
        for stem in dict.fromkeys(stem for stem, _, _ in group) if clash else [group[0][0]]:
            members = [member for member in group if member[0] == stem or not clash]
            order = from_tokens([token for _, token, _ in members])
            spelled_out = any(len(token) == 2 for _, token, _ in members)
            if spelled_out and {"xx", "yy"} <= set(order) <= set(ROWS) and len(set(order)) == len(order):
                columns = tuple(column for _, _, column in members)
                yield Tensor(_tidy(stem), on_cells, columns, order, scalars=True, alias=stem.replace("\0", ""))
    yield from _numbered(arrays, on_cells)


def _scalars(arrays: dict[str, Any]) -> dict[str, tuple[Any, int]]:
    """The scalar arrays, with those that an Exodus reader took for a vector, such as stress_x, apart again."""
    scalars = {name: (array, 0) for name, array in arrays.items() if array.GetNumberOfComponents() == 1}
    for name, array in arrays.items():
        width = array.GetNumberOfComponents()
        if width in (2, 3) and name[-1] in "xyzXYZ":
            # The readers pad two components with a third of zeros.
            padded = width == 3 and array.GetRange(2) == (0.0, 0.0)
            others = {other.casefold() for other in scalars}
            if padded and {f"{name}z".casefold(), f"{name[:-1]}z{name[-1]}".casefold()} & others:
                width = 2
            scalars = {name + axis: (array, index) for index, axis in enumerate("xyz"[:width])} | scalars
    return scalars


def _numbered(arrays: dict[str, Any], on_cells: bool) -> Iterator[Tensor]:
    """Tensors that were split by position, such as stress_0 to stress_5."""
    groups: dict[str, dict[int, Any]] = defaultdict(dict)
    for name, array in arrays.items():
        match = re.fullmatch(r"(.*\D)(\d)", name)
        if match and array.GetNumberOfComponents() == 1 and _is_stress(name):
            groups[match[1]][int(match[2])] = array
    for stem, members in groups.items():
        if len(members) in (6, 9) and max(members) - min(members) == len(members) - 1:
            columns = tuple((members[index], 0) for index in sorted(members))
            yield Tensor(_tidy(stem), on_cells, columns, scalars=True)


def _tidy(stem: str) -> str:
    """A stem as users would write it: "Stress" for "Stress xx component", "STRESS" for "STRESS_SXX"."""
    stem = re.sub(r"(?i) ?\0 component$|(?<=\w)[ _.:]si?\0|[(\[]\0[)\]]|[ _.:-]?\0", "", stem)
    return stem.strip(" _.:-") or "stress"
