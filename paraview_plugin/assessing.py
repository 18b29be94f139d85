"""A filter that runs a job on its input, by the same calls as `notchlife run`."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkParallelCore import vtkMultiProcessController

from notchlife.assessment import assess
from notchlife.errors import InputError
from notchlife.io.job import Job
from notchlife.io.sources import Source, open_source
from notchlife.loading import Loading
from notchlife.methods.base import Method
from notchlife.model import Model
from notchlife.problems import Materials
from notchlife.result import Result
from paraview_plugin import panel
from paraview_plugin.algorithm import Filter
from paraview_plugin.data import upstream
from paraview_plugin.deformation import deformation_warnings
from paraview_plugin.describing import Describing
from paraview_plugin.outputs import OUTPUTS, fill_outputs, report
from paraview_plugin.steps import PipelineSource, StepNeeded


class Assessing(Filter):
    """A subclass gives `job`. The outputs are the field, the table of hot spots and the geometry."""

    def __init__(self) -> None:
        super().__init__(outputs=len(OUTPUTS))
        self.source = PipelineSource()
        self.result: Result | None = None
        #: What `result` was made from, for Fatigue Inspect.
        self.inputs: tuple[Model, Loading, Materials, Method] | None = None
        self._running: Job | None = None
        self._stamps: dict[Path, object] = {}
        # The core remembers what it derived from a mesh for as long as the mesh lives.
        self.mesh: object = None

    @classmethod
    def elements(cls) -> Iterator[Element]:
        yield from (Element("OutputPort", name=name, index=str(index)) for index, name in enumerate(OUTPUTS))
        yield from super().elements()
        yield panel.button("Reload", "Read the job, histories and material files again.")
        yield panel.readout("Report", "The worst hot spot, the warnings, and how the model was read.")
        yield panel.readout("ChangedFiles", "The files that have changed since they were read.", "never")

    def job(self) -> Job:
        """What to assess."""
        raise NotImplementedError

    def watch(self, paths: Iterable[Path]) -> None:
        """Remember the state of files that are about to be read."""
        self._stamps |= {path: _stamp(path) for path in paths if path not in self._stamps}

    def Reload(self) -> None:
        self.Modified()

    def GetChangedFiles(self) -> str:
        return "\n".join(str(path) for path, stamp in self._stamps.items() if _stamp(path) != stamp)

    def GetReport(self) -> str:
        return f"Failed: {self.error}" if self.error else report(self.result) if self.result else ""

    def FillOutputPortInformation(self, port: int, info: Any) -> int:
        info.Set(vtkDataObject.DATA_TYPE_NAME(), list(OUTPUTS.values())[port])
        return 1

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        self.source.set_steps(inputs[0].GetInformationObject(0).Get(Pipeline.TIME_STEPS()) or ())
        # The result belongs to the whole loading, so it does not change with the time that is shown.
        for port in range(len(OUTPUTS)):
            outputs.GetInformationObject(port).Remove(Pipeline.TIME_STEPS())
            outputs.GetInformationObject(port).Remove(Pipeline.TIME_RANGE())
        self.result, self._running = None, None
        return 1

    def RequestUpdateExtent(self, request: Any, inputs: Any, outputs: Any) -> int:
        if self.source.steps:
            inputs[0].GetInformationObject(0).Set(Pipeline.UPDATE_TIME_STEP(), self.source.steps[self.source.wanted])
        return 1

    def execute(self, request: Any, inputs: Any, outputs: Any) -> None:
        job, self._running, self.result = self._running, None, None
        data, self.inputs = self.GetInputData(inputs, 0, 0), None
        if job is None:
            if not _holds_the_model(data):
                return
            self._stamps = {}
            job = self.job()
            self.watch(job.files)
        self.source.receive(data, [each.GetMTime() for each in upstream(self) if not isinstance(each, Describing)])
        try:
            self._assess(job, [self.GetOutputData(outputs, port) for port in range(len(OUTPUTS))])
        except StepNeeded:
            self._running = job
            request.Set(Pipeline.CONTINUE_EXECUTING(), 1)

    def _assess(self, job: Job, outputs: list[Any]) -> None:
        self.source.gather(job)
        shown = self.source.data(0)
        model, loading = job.inputs(self.source, self._open)
        self.mesh = model.mesh
        self.SetProgressText(f"{job.method.title} (its first run compiles for a minute)")
        self._progress(0.01)
        result = assess(model, loading, job.material, job.method, target_life=job.target_life, progress=self._progress)
        result = replace(result, warnings=(*deformation_warnings(upstream(self), shown), *result.warnings))
        fill_outputs(outputs, shown, result, model.length_scale)
        self.result, self.inputs = result, (model, loading, job.material, job.method)
        for warning in result.warnings:
            self.warn(warning)

    def _open(self, path: Any) -> Source:
        source = open_source(path)
        self.watch(source.files)
        return source

    def _progress(self, fraction: float) -> None:
        self.UpdateProgress(fraction)
        if self.GetAbortExecute():
            raise InputError("interrupted.")


def _stamp(path: Path) -> object:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def _holds_the_model(data: Any) -> bool:
    """Whether this rank has work. A model spread over ranks is refused: the cuts would be taken for surfaces."""
    controller = vtkMultiProcessController.GetGlobalController()
    if controller is None or controller.GetNumberOfProcesses() == 1:
        return True
    has_points, holders = data.GetNumberOfElements(vtkDataObject.POINT) > 0, [0]
    controller.AllReduce([int(has_points)], holders, 1, 2)  # 2 is vtkCommunicator::SUM_OP
    if holders[0] > 1:
        raise InputError("the model is spread over several ranks. Run on one rank.")
    return has_points or not holders[0]
