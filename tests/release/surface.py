"""The installed barneswall's public names, arguments and options, as plain data."""

import dataclasses
import inspect
import re
import typing

import typer.main

import barneswall as bw
from barneswall._cli.app import app


def parameters(function):
    """Each as "name: kind", with " = default" if it has one."""
    return [
        f"{p.name}: {p.kind.name.lower()}" + ("" if p.default is p.empty else f" = {p.default!r}")
        for p in inspect.signature(function).parameters.values()
        if p.name != "self"
    ]


def library():
    """By dotted name: the parameters of what can be called, an error's built-in bases, and None for the rest."""
    found = {}
    for module in (bw, bw.bounds, bw.reference):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(thing) and issubclass(thing, Exception):
                found[path] = {"bases": [base.__name__ for base in thing.__mro__ if base.__module__ == "builtins"]}
                continue
            found[path] = {"parameters": parameters(thing)} if callable(thing) and thing is not bw.Decoder else None
            if inspect.isclass(thing):
                found |= {f"{path}.{member}": entry for member, entry in _members(thing)}
    return found


def _members(kind):
    fields = {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
    for name in sorted({*dir(kind), *fields}):
        if not name.startswith("_"):
            member = getattr(kind, name, None)
            is_method = inspect.isfunction(member) or inspect.ismethod(member)
            yield name, {"parameters": parameters(member)} if is_method else None


def commands():
    """For each command, by every spelling of an option or by an argument's position: how it is given."""
    group = typer.main.get_command(app)
    return {name: _options(command) for name, command in [("", group), *group.commands.items()]}


def _options(command):
    found, position = {}, 0
    for option in command.params:
        spellings = [*option.opts, *option.secondary_opts]
        if option.param_type_name == "argument":
            spellings, position = [f"argument {position}"], position + 1
        words = _choices(typing.get_type_hints(inspect.unwrap(command.callback))[option.name])
        if listed := re.match(r"One of ([^.]*)\.", getattr(option, "help", None) or ""):
            words += listed[1].split(", ")
        entry = {
            "takes_a_value": not getattr(option, "is_flag", False),
            "required": option.required,
            "repeats": option.multiple or option.nargs == -1,
            "default": None if option.default is None or option.required else str(option.default),
            "words": words,
        }
        found |= dict.fromkeys(spellings, entry)
    return found


def _choices(annotation):
    """From the annotation, since each version of Typer keeps them somewhere else."""
    if isinstance(annotation, str):
        return [annotation]
    return [word for part in typing.get_args(annotation) for word in _choices(part)]
