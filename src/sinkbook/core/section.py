"""The base of every section of project.toml."""

from contextlib import suppress
from datetime import date, datetime
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, TypeAdapter, model_validator
from pydantic_core import core_schema

from sinkbook.core.language import Text, _


class Section(BaseModel):
    """A section of project.toml. Each of its fields is declared with `sinkbook.core.declaration.setting`."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)


class PathAlone(Section):
    """A section that may be given as the path of its file alone."""

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str) else value


class _ValidatedWhenPresent:
    def __get_pydantic_core_schema__(self, source: Any, _handler: Any) -> core_schema.CoreSchema:
        adapter = cache(lambda: TypeAdapter(source, config=None if is_section(source) else ConfigDict(strict=True)))
        return core_schema.no_info_plain_validator_function(lambda value: adapter().validate_python(value))


def is_section(annotation: Any) -> bool:
    return get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, BaseModel)


def section_in(annotation: Any) -> type[BaseModel] | None:
    """The section that a field holds, alone or in a list or table."""
    if is_section(annotation):
        return annotation
    return next(filter(None, map(section_in, get_args(annotation))), None)


def bare(annotation: Any) -> tuple[list[Any], list[Any]]:
    """The types that an annotation allows, other than None, and the constraints on them."""
    if get_origin(annotation) is Annotated:
        inner, *notes = get_args(annotation)
        types, limits = bare(inner)
        return types, limits + [limit for note in notes for limit in getattr(note, "metadata", [note])]
    if get_origin(annotation) in (Union, UnionType):
        members = [bare(member) for member in get_args(annotation) if member is not NoneType]
        return [one for types, _ in members for one in types], [one for _, limits in members for one in limits]
    return [annotation], []


_T = TypeVar("_T")
#: A section whose validator is built only when a project has it. Building them all would slow every run.
Rare = Annotated[_T, _ValidatedWhenPresent()]


class BadSetting(ValueError):
    """Raised by a validator, with a message that ends in the remedy."""

    def __init__(self, message: Text) -> None:
        super().__init__(message.render())
        self.message = message


def _day(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, str):
        with suppress(ValueError):
            return date.fromisoformat(value.strip())
    return value


def _id(value: Any) -> Any:
    return str(value).strip() if type(value) in (int, str) else value


def _crs_code(code: str) -> str:
    authority, _colon, number = code.strip().upper().rpartition(":")
    if authority not in ("", "EPSG", "ESRI") or not (number.isascii() and number.isdigit()):
        raise BadSetting(_('{code} is not the code of a coordinate system. Write it as "EPSG:9377".', code=code[:60]))
    return f"{authority or 'EPSG'}:{number}"


CrsCode = Annotated[str, AfterValidator(_crs_code)]
Day = Annotated[date, BeforeValidator(_day), Field(ge=date(1900, 1, 1), le=date(2300, 1, 1))]
Id = Annotated[str, BeforeValidator(_id)]
Name = Annotated[Id, Field(min_length=1)]
Amount = Annotated[float, Field(ge=0, le=1e15)]
Positive = Annotated[float, Field(gt=0, le=1e15)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Percent = Annotated[float, Field(ge=0, le=100)]
