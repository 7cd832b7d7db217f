"""Importing only the parts of a package that are used, and the rest when it is asked for."""

import sys
from contextlib import suppress
from copy import copy
from importlib import import_module
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import LazyLoader, find_spec, module_from_spec
from types import ModuleType


def import_parts(package: str, *parts: str) -> None:
    """After this, `from package.part import name` costs nothing more.

    Parts that cannot do without the `__init__` are left to be imported in the usual way.
    """
    spec = None if package in sys.modules else find_spec(package)
    if spec is None or not isinstance(spec.loader, SourceFileLoader):
        return
    if any(isinstance(finder, _Resumer) and finder.name == package for finder in sys.meta_path):
        return
    sys.modules[package] = bare = module_from_spec(spec)
    try:
        with suppress(ImportError, AttributeError):
            for part in parts:
                import_module(f"{package}.{part}")
    finally:
        del sys.modules[package]
        sys.meta_path.insert(0, _Resumer(spec, bare))


def import_later(name: str) -> None:
    """Lets a submodule load on its first real use."""
    spec = None if name in sys.modules else find_spec(name)
    if spec and spec.loader:
        spec.loader = LazyLoader(spec.loader)
        sys.modules[name] = module = module_from_spec(spec)
        spec.loader.exec_module(module)
        parent, _, child = name.rpartition(".")
        setattr(import_module(parent), child, module)


class _Resumer(SourceFileLoader):
    """Runs the `__init__` in the module that already has the parts as its attributes."""

    def __init__(self, spec: ModuleSpec, bare: ModuleType) -> None:
        super().__init__(spec.name, str(spec.origin))
        self._spec, self._bare = copy(spec), bare
        self._spec.loader = self

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return self._spec if name == self.name else None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return self._bare
