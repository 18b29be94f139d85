"""NumPy's .npy files. Nothing is ever unpickled."""

import io
import math
import warnings

import numpy as np

from notchlife.errors import InputError
from notchlife.io.tables.table import Table, check_size

NPY_START = b"\x93NUMPY"


def read_npy(data: bytes) -> Table:
    """One channel, an array (samples, channels), or records with a named field for each channel."""
    stream = io.BytesIO(data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            is_first = np.lib.format.read_magic(stream) == (1, 0)
            read_header = np.lib.format.read_array_header_1_0 if is_first else np.lib.format.read_array_header_2_0
            shape, by_columns, dtype = read_header(stream)
    except Exception:  # the header is Python text, and NumPy lets the errors of its parser through
        raise InputError("the .npy file's header is cut off or damaged. Save it again.") from None
    names = dtype.names or ()
    if any(each.kind not in "fiu" for each in [dtype[name] for name in names] or [dtype]):
        raise InputError(f"the array holds {str(dtype)[:60]}, not real numbers. Save it with astype(float).")
    if len(shape) not in ((1,) if names else (1, 2)) or min(shape) < 1:
        raise InputError(f"the array has the shape {shape}. It must be (samples,) or (samples, channels).")
    if len(shape) == 2 and shape[1] > shape[0] > 1:
        raise InputError(f"the array has the shape {shape}, with more channels than samples. Save its transpose.")
    count = math.prod(shape)
    rows = count if shape[0] == 1 else shape[0]
    check_size(rows, len(names) or count // rows)
    if len(data) - stream.tell() < count * dtype.itemsize:
        raise InputError(f"the file is cut off: it is too short for an array of the shape {shape}.")
    array = np.frombuffer(data, dtype, count, stream.tell())
    with np.errstate(invalid="ignore", over="ignore"):
        if names:
            return Table(np.column_stack([array[name].astype(float) for name in names]), tuple((n,) for n in names))
        values = array.reshape((rows, -1), order="F" if by_columns else "C").astype(float)
    return Table(values, (("",),) * values.shape[1])
