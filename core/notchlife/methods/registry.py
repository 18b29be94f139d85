"""The methods by their names in a job file."""

from collections.abc import Mapping
from typing import Any

from notchlife.errors import unknown
from notchlife.methods.base import Method
from notchlife.methods.mwcm import MWCM

METHODS: dict[str, type[Method]] = {method.name: method for method in (MWCM,)}


def method_from_keys(keys: Mapping[str, Any]) -> Method:
    """The method that a job's [method] table describes."""
    options = dict(keys)
    name = options.pop("name", MWCM.name)
    if str(name).lower() not in METHODS:
        raise unknown("method", name, METHODS)
    return METHODS[name.lower()].from_keys(options)
