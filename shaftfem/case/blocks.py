"""Blocks of keys, declared as annotated classes and validated by pydantic's core.

pydantic's own `BaseModel` takes three times as long to import as a case takes to solve. A case
needs little of it: lists, pairs, names, `None`, other blocks, and a function for each value.
"""

import inspect
from collections.abc import Callable
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, ClassVar, NamedTuple, Self, Union, get_args, get_origin

from pydantic_core import CoreSchema, PydanticUndefined, SchemaValidator, core_schema

from shaftfem.case.names import Names


class Key(NamedTuple):
    annotation: Any
    default: object = PydanticUndefined
    description: str = ""
    read_default: bool = False


def declare(
    default: object = PydanticUndefined, description: str = "", *, read: bool = False
) -> Any:
    """Declares a key of a block. With `read`, its default is read as if it had been written."""
    return Key(None, default, description, read)


class Entries(NamedTuple):
    """Annotates a list with the bounds on its length."""

    least: int | None = None
    most: int | None = None


class Reader:
    """Annotates a single value with the function that reads it, and with its JSON Schema."""

    def __init__(self, read: Callable[[Any, Names], object], json_schema: dict[str, Any]) -> None:
        self.read, self.json_schema = read, json_schema


class Forms(NamedTuple):
    """Annotates a value that may be written in other forms, which `prepare` turns into its own."""

    prepare: Callable[[object], object]
    written: Any = None
    """The annotation of all the forms, for editors."""


class Choice(NamedTuple):
    """Annotates a union with the function that picks a member and reads it."""

    read: Callable[[Any, Names], object]
    written: Any


class Block:
    """A block of keys. Their spelling is settled, and unknown ones refused, in `keys.py`."""

    keys: ClassVar[dict[str, Key]] = {}
    written: set[str]
    """The keys that did not take their default."""

    def __init_subclass__(cls) -> None:
        cls.keys = dict(cls.keys)
        for name, annotation in inspect.get_annotations(cls).items():
            value = vars(cls).get(name, PydanticUndefined)
            declared = value if isinstance(value, Key) else declare(value)
            cls.keys[name] = declared._replace(annotation=annotation)

    @classmethod
    def read(cls, data: object, names: Names | None = None) -> Self:
        """Raises pydantic's `ValidationError`, with every fault."""
        block: Self = cls._validator().validate_python(data, context=names or Names())
        return block

    @classmethod
    @cache
    def _validator(cls) -> SchemaValidator:
        return SchemaValidator(schema_of(cls))

    def check(self) -> None:
        """Raises a `ValueError` for a fault across keys, once each of them has been read."""

    def values(self) -> dict[str, Any]:
        """The keys that have a value, with their values."""
        return {name: getattr(self, name) for name in self.given(*self.keys)}

    def given(self, *keys: str) -> list[str]:
        """Those of `keys` that have a value."""
        return [name for name in keys if getattr(self, name) is not None]


def schema_of(annotation: Any) -> CoreSchema:
    """pydantic's core schema. Its `metadata` are for `json_schema.py`."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _annotated(*arguments)
    if origin in (Union, UnionType):
        members = [schema_of(member) for member in arguments if member is not NoneType]
        either = members[0] if len(members) == 1 else core_schema.union_schema([*members])
        return core_schema.nullable_schema(either) if NoneType in arguments else either
    if origin is list:
        return core_schema.list_schema(schema_of(arguments[0]))
    if origin is tuple:
        return core_schema.tuple_schema([schema_of(member) for member in arguments])
    if origin is dict:
        return core_schema.dict_schema(*map(schema_of, arguments))
    plain = {Any: "any", bool: "bool", str: "str"}
    return {"type": plain[annotation]} if annotation in plain else _block_schema(annotation)


def _annotated(annotation: Any, note: Entries | Reader | Forms | Choice) -> CoreSchema:
    if isinstance(note, Entries):
        items = schema_of(get_args(annotation)[0])
        return core_schema.list_schema(items, min_length=note.least, max_length=note.most)
    if isinstance(note, Forms):
        inner = schema_of(annotation)
        return core_schema.no_info_before_validator_function(
            note.prepare, inner, metadata={"written": note.written}
        )
    return core_schema.with_info_plain_validator_function(
        lambda value, info: note.read(value, info.context),
        metadata={"written": note.written if isinstance(note, Choice) else note.json_schema},
    )


@cache
def _block_schema(block: type[Block]) -> CoreSchema:
    def make(parts: tuple[dict[str, Any], object, set[str]]) -> Block:
        made = block()
        values, _, made.written = parts
        vars(made).update(values)
        made.check()
        return made

    fields = {}
    for name, entry in block.keys.items():
        schema = schema_of(entry.annotation)
        if entry.default is not PydanticUndefined:
            schema = core_schema.with_default_schema(
                schema, default=entry.default, validate_default=entry.read_default
            )
        fields[name] = core_schema.model_field(schema, metadata={"description": entry.description})
    keys = core_schema.model_fields_schema(fields, extra_behavior="forbid")
    return core_schema.no_info_after_validator_function(make, keys, metadata={"block": block})
