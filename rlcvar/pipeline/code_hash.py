"""A hash of the code behind a job, since Snakemake does not notice edits to imported modules."""

import ast
import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from rlcvar.resources import PACKAGE


@cache
def code_hash(module: str, root: Path = PACKAGE.parent) -> str:
    """Hash `module` and all that it imports from under `root`, with their packages' `__init__.py`.

    Comments, docstrings and layout do not count. Nothing is run, so an import by `importlib` is not seen.
    """
    # Where rlcvar is installed, its root holds every other library too.
    within = module.partition(".")[0] if root.name.endswith("-packages") else ""
    hashes: dict[str, str] = {}
    waiting = list(_with_packages(module))
    while waiting:
        name = waiting.pop()
        if name not in hashes and within in ("", name.partition(".")[0]) and (file := source_of(name, root)):
            hashes[name], imports = _read(name, file)
            waiting += imports
    return _digest(repr(sorted(hashes.items())).encode())


def own_code_hash(module: str) -> str | None:
    """For a user's module, in the working folder or on Python's path. None if it is in neither."""
    roots = (Path(folder).resolve() for folder in ["", *sys.path])
    return next((code_hash(module, root) for root in roots if source_of(module, root)), None)


def file_hash(file: str | Path) -> str | None:
    """For a file that is not Python. Snakemake would miss its replacement by one with an earlier date."""
    try:
        return _digest(Path(file).read_bytes())
    except OSError:  # the job will say why
        return None


@cache
def source_of(module: str, root: Path) -> Path | None:
    place = root.joinpath(*module.split("."))
    return next((file for file in (place / "__init__.py", Path(f"{place}.py")) if file.is_file()), None)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _with_packages(module: str) -> Iterator[str]:
    """Importing a module first runs each package above it."""
    while module:
        yield module
        module = module.rpartition(".")[0]


@cache
def _read(module: str, file: Path) -> tuple[str, list[str]]:
    """The hash of one file's syntax tree, and every name in it that may be a module."""
    source = file.read_bytes()
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # the job will say where
        return _digest(source), []
    package = module.split(".") if file.name == "__init__.py" else module.split(".")[:-1]
    named: list[str] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            named += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else []
            named += [".".join(filter(None, [*start, node.module, alias.name])) for alias in node.names]
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef | ast.AsyncFunctionDef):
            node.body = [line for line in node.body if not _is_docstring(line)]
    return _digest(ast.dump(tree).encode()), [each for name in named for each in _with_packages(name)]


def _is_docstring(line: ast.stmt) -> bool:
    return isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)
