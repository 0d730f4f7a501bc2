"""The public interface as data. A release's file in tests/data/interfaces is this, as JSON."""

import dataclasses
import inspect

import sinkhorn_detector
from sinkhorn_detector.cli.main import build_parser


def _parameters(function):
    return [
        [x.name, x.kind.name, None if x.default is x.empty else repr(x.default)]
        for x in inspect.signature(function).parameters.values()
    ]


def interfaces():
    """Each function's parameters, and an empty list for each attribute; each flag's form."""
    found = {}
    for name in sinkhorn_detector.__all__:
        own = getattr(sinkhorn_detector, name)
        found[name] = _parameters(own) if inspect.isfunction(own) else []
        if not inspect.isclass(own):
            continue
        for field in dataclasses.fields(own) if dataclasses.is_dataclass(own) else ():
            found[f"{name}.{field.name}"] = []
        for member in vars(own):
            is_built = member == "__init__" and name in ("SinkhornDetector", "Problem", "Solution")
            if is_built or not member.startswith(("_", "set_")):
                value = getattr(own, member)
                found[f"{name}.{member}"] = _parameters(value) if inspect.isroutine(value) else []
    for command, parser in build_parser()._subparsers._group_actions[0].choices.items():
        for action in parser._actions:
            form = {"nargs": action.nargs, "required": action.required}
            for flag in action.option_strings:
                found[f"{command} {flag}"] = form | {"choices": sorted(action.choices or ())}
    return found
