"""Place a hospital's clinics so that patients walk less. docs/python.md has an example."""

from importlib.metadata import version as _version

from app.model.errors import InputError
from app.model.evaluate import Evaluation
from app.model.project import Project
from app.runs.one_off import Result
from wardwalk._functions import InputWarning, evaluate, read, solve

__version__ = _version("wardwalk")
__all__ = ["Evaluation", "InputError", "InputWarning", "Project", "Result", "evaluate", "read", "solve"]
