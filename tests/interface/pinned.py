"""The public names of each release, as its file in this folder lists them."""

from pathlib import Path

import pytest
import yaml

RELEASES = {
    file.stem: yaml.safe_load(file.read_text())
    for file in sorted(Path(__file__).parent.glob("release*.yaml"))
}


def in_each_release(section):
    """Run a test on that section of every release that has it, as `pinned`."""
    having = {name: release[section] for name, release in RELEASES.items() if section in release}
    return pytest.mark.parametrize("pinned", having.values(), ids=list(having))


def each_entry(section):
    """Run a test on every entry of that section, as `name` and `pinned`."""
    cases = [
        pytest.param(name, entry, id=f"{release}-{name}")
        for release, sections in RELEASES.items()
        for name, entry in sections.get(section, {}).items()
    ]
    return pytest.mark.parametrize(("name", "pinned"), cases)
