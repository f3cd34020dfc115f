"""A hash of the code behind a step, since Snakemake does not notice edits to imported modules."""

import ast
import hashlib
from functools import cache
from pathlib import Path

from rlcvar.home import PACKAGE


@cache
def fingerprint(module: str) -> str:
    """Hash `module` and all of rlcvar that it imports. Comments, docstrings and layout do not count."""
    hashes: dict[str, str] = {}
    waiting = [module]
    while waiting:
        if (name := waiting.pop()) not in hashes:
            hashes[name], imports = _read(name)
            waiting += imports
    return hashlib.sha256(repr(sorted(hashes.items())).encode()).hexdigest()[:16]


def file_hash(file: str) -> str | None:
    """For a user's own file: Snakemake misses its replacement by one with an earlier date."""
    try:
        return hashlib.sha256(Path(file).read_bytes()).hexdigest()[:16]
    except OSError:  # the job will say why
        return None


def _source(module: str) -> Path:
    return PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py")


@cache
def _read(module: str) -> tuple[str, list[str]]:
    tree = ast.parse(_source(module).read_bytes())
    named: list[str] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            named += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            named += [str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [line for line in node.body if not _is_docstring(line)]
    # A package's __init__.py holds no logic, so only modules are followed.
    imports = [name for name in named if name.startswith("rlcvar.") and _source(name).is_file()]
    return hashlib.sha256(ast.dump(tree).encode()).hexdigest(), imports


def _is_docstring(line: ast.stmt) -> bool:
    return isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)
