"""The part of the tests that runs in pvbatch: `paraview.simple`, a few helpers, and the loop that takes orders."""

import json
import os
import sys
import traceback

import numpy as np
from paraview import servermanager, simple
from paraview.simple import *  # noqa: F403
from vtkmodules.util.numpy_support import vtk_to_numpy


def data(proxy, port=0):
    """The VTK data that the next filter would get."""
    proxy.UpdatePipeline()
    return proxy.GetClientSideObject().GetOutputDataObject(port)


def leaves(whole):
    if not whole.IsA("vtkCompositeDataSet"):
        return [whole]
    blocks, found = whole.NewIterator(), []
    blocks.InitTraversal()
    while not blocks.IsDoneWithTraversal():
        found.append(blocks.GetCurrentDataObject())
        blocks.GoToNextItem()
    return found


def field(proxy, name="safety_factor"):
    """A point array, block after block. It is None if the filter gave none."""
    arrays = [leaf.GetPointData().GetArray(name) for leaf in leaves(data(proxy))]
    return np.concatenate([vtk_to_numpy(array) for array in arrays if array]) if any(arrays) else None


def column(proxy, name):
    """A column of the table of hot spots."""
    return vtk_to_numpy(data(proxy, 1).GetColumnByName(name)).copy()


def chain(source, loads, material=None, method="FatigueMWCM", **options):
    """Load filters, a material and a method below a source or a file."""
    source = simple.OpenDataFile(source) if isinstance(source, str) else source
    for load in loads:
        source = simple.FatigueLoadCase(Input=source, **load)
    return getattr(simple, method)(
        Input=simple.FatigueMaterial(Input=source, **material or {"Name": "S35C"}), **options
    )


def reset():
    simple.SetActiveView(None)
    simple.SetActiveSource(None)
    servermanager.ProxyManager().UnRegisterProxies()
    simple.ResetSession()


def _serve():
    # ParaView replaces Python's own streams.
    with os.fdopen(os.dup(0)) as orders, os.fdopen(os.dup(1), "w") as answers:
        for line in orders:
            source, name, arguments = json.loads(line)
            try:
                exec(source, scope := {})
                answer = json.dumps(
                    {"value": scope[name](sys.modules[__name__], *arguments)}, default=np.ndarray.tolist
                )
            except Exception:
                answer = json.dumps({"traceback": traceback.format_exc()})
            reset()
            print(f"\nanswer:{answer}", file=answers, flush=True)


if __name__ == "__main__":
    _serve()
