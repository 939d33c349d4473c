"""What callers of the library can rely on, as plain data. Run as a script, it prints that as JSON."""

import dataclasses
import importlib
import inspect
import json
import sys
from types import ModuleType
from typing import Literal, get_args, get_origin


def public_names(module_name):
    """By name. What the module merely imported from other packages is left out."""
    found = {}
    for name, value in vars(importlib.import_module(module_name)).items():
        private = name.startswith("_") and name != "__version__"
        foreign = getattr(value, "__name__", None) == name and not _is_ours(value)
        if not (private or foreign or isinstance(value, ModuleType)):
            found[name] = promises_of(value)
    return found


def promises_of(value):
    if get_origin(value) is Literal:
        return {"words": list(get_args(value))}
    if isinstance(value, tuple):
        return {"words": list(value)}
    if inspect.isfunction(value):
        return {"parameters": _parameters(value)}
    if inspect.isclass(value) and _is_ours(value):
        members = {name: promises_of(member) for name, member in inspect.getmembers(value) if name[0] != "_"}
        return {"parameters": _parameters(value), "members": members}
    return {}


def _is_ours(value):
    return getattr(value, "__module__", "").partition(".")[0] == "flowshop"


def _parameters(function):
    return [
        {"name": each.name, "kind": each.kind.name}
        | ({} if each.default is each.empty else {"default": each.default})
        for each in inspect.signature(function).parameters.values()
    ]


def as_json(names):
    def plain(default):
        return dataclasses.asdict(default) if dataclasses.is_dataclass(default) else type(default).__name__

    return json.dumps(names, default=plain)


if __name__ == "__main__":
    print(as_json({name: public_names(name) for name in sys.argv[1:]}))
