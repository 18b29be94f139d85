"""Time histories in MTS's RPC III format (.rsp, .rpc, .tim, .drv)."""

import math
import re

import numpy as np

from notchlife.errors import InputError
from notchlife.io.tables.table import Table, check_size

RPC_START = re.compile(rb"FORMAT[\0 ]{26}")

# The header is whole blocks of records, each a key and its value.
_BLOCK, _RECORD, _KEY = 512, 128, 32
_BYTE_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_DATA_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}


def read_rpc(data: bytes) -> Table:
    """The channels in engineering units. The data is a row of groups, each with a stretch of every channel in turn."""
    start = _BLOCK * _count(_records(data[:_BLOCK]), "NUM_HEADER_BLOCKS")
    if len(data) < start:
        raise InputError("the RPC III file is cut off in its header.")
    header = _records(data[:start])
    _choice(header, "FILE_TYPE", "TIME_HISTORY", {"TIME_HISTORY": ""})
    order = _choice(header, "FORMAT", "", _BYTE_ORDERS)
    dtype = np.dtype(order + _choice(header, "DATA_TYPE", "SHORT_INTEGER", _DATA_TYPES))
    channels, group, frame = (_count(header, key) for key in ("CHANNELS", "PTS_PER_GROUP", "PTS_PER_FRAME"))
    samples = frame * _count(header, "FRAMES") + (frame // 2 if header.get("HALF_FRAMES") == "1" else 0)
    check_size(samples, channels)

    groups = -(-samples // group)
    needed, found = groups * channels * group * dtype.itemsize, len(data) - start
    if found < needed:
        raise InputError(f"the RPC III file is cut off: its header promises {needed:,} bytes, and {found:,} follow.")
    if found >= needed + needed // groups:
        raise InputError(f"the RPC III header describes {needed:,} bytes, but {found:,} follow. Export the file again.")
    if "SAMPLES" in header:  # the rest of the last frame is padding
        samples = min(samples, _count(header, "SAMPLES"))
    stored = np.frombuffer(data, dtype, needed // dtype.itemsize, start).reshape(groups, channels, group)
    with np.errstate(invalid="ignore"):
        values = stored.transpose(0, 2, 1).reshape(-1, channels)[:samples].astype(float)

    numbers = range(1, channels + 1)
    keys = [f"SCALE.CHAN_{number}" for number in numbers]
    warnings = []
    if dtype.kind == "i":
        values *= [_number(header, key) for key in keys]
    elif any(key in header and _number(header, key) != 1 for key in keys):
        warnings.append("floating-point values are taken as they are stored, without the header's SCALE.CHAN factors.")
    headings = tuple((header.get(f"DESC.CHAN_{n}", ""), header.get(f"UNITS.CHAN_{n}", "")) for n in numbers)
    interval = _number(header, "DELTA_T")
    if interval <= 0:
        raise InputError(f"the RPC III header has DELTA_T = {interval:g}, which is no time step.")
    return Table(values, headings, interval=interval, notes=("RPC III",), warnings=tuple(warnings))


def _records(header: bytes) -> dict[str, str]:
    def text(start: int, end: int) -> str:
        return header[start:end].split(b"\0")[0].decode("cp1252", "replace").strip()

    return {text(at, at + _KEY): text(at + _KEY, at + _RECORD) for at in range(0, len(header), _RECORD)}


def _number(header: dict[str, str], key: str) -> float:
    try:
        value = float(header.get(key, ""))
    except ValueError:
        value = math.nan
    if not abs(value) < 1e100:
        raise InputError(f"the RPC III header has no number for {key}: the file is cut off or damaged.")
    return value


def _count(header: dict[str, str], key: str) -> int:
    value = _number(header, key)
    if value < 1 or not value.is_integer():
        raise InputError(f"the RPC III header has {key} = {value:g}, which is no count.")
    return int(value)


def _choice(header: dict[str, str], key: str, default: str, choices: dict[str, str]) -> str:
    value = header.get(key, default).upper()
    if value not in choices:
        raise InputError(f"the RPC III file has {key} = {value!r}. Export it with {' or '.join(choices)}.")
    return choices[value]
