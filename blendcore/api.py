"""The Python API. These names keep working in later releases; all other modules are internal."""

from blendcore.errors import InputError
from blendcore.files.read import read
from blendcore.files.write import write
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.driver import solve
from blendcore.solve.preparing import export_model, model_size
from blendcore.solve.result import Result, Status
from blendcore.solve.settings import Settings

__all__ = [
    "InputError",
    "Instance",
    "Result",
    "Schedule",
    "Settings",
    "Status",
    "export_model",
    "model_size",
    "read",
    "replay",
    "solve",
    "write",
]
