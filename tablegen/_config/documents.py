"""TOML and YAML configs as plain dictionaries, with numbers kept exact."""

import tomllib
from decimal import Decimal
from typing import Any, ClassVar

import yaml

from .._errors import InputError


def read_toml(text: str) -> Any:
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"it is not valid TOML: {error}{_quote_line(text, error)}") from None


def _quote_line(text: str, error: Exception) -> str:
    _, found, place = str(error).rpartition("(at line ")
    if not found:
        return ""
    line = text.split("\n")[int(place.split(",")[0]) - 1].strip()[:80]
    return f": {line}\nIn TOML, write 0.2 for .2, and put names and percentages in straight quotes."


class _Loader(yaml.SafeLoader):
    """Leaves scalars as text, since YAML 1.1 reads 010 as 8 and 5E-02 as a string anyway."""

    yaml_implicit_resolvers: ClassVar[Any] = {  # type: ignore[misc]
        first: [(tag, pattern) for tag, pattern in rules if tag.endswith((":null", ":merge"))]
        for first, rules in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            line = key.start_mark.line + 1
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise InputError(f"line {line}: {key.value} is given twice")
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def read_yaml(text: str) -> Any:
    try:
        documents = [d for d in yaml.load_all(text, _Loader) if d is not None]
    except InputError:
        raise
    except (yaml.YAMLError, ValueError, LookupError, AttributeError, RecursionError) as error:
        raise InputError(f"it is not valid YAML: {error}") from None
    if len(documents) > 1:
        raise InputError("it holds several YAML documents; put all grids under one grid key")
    return documents[0] if documents else {}
