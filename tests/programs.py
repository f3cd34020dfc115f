"""The programs that open what the product writes. CI must have them; elsewhere their tests skip."""

import os
import shutil
import subprocess

import pytest


def installed(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    if not found and not os.environ.get("CI"):
        pytest.skip(f"{names[0]} is not installed")
    assert found, f"CI must install {names[0]}"
    return found


def output_of(*command):
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=300).stdout


def chromium(page, *flags):
    """What Chromium prints when it opens this file with these flags."""
    quiet = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-sync"
    quiet += " disable-component-update allow-file-access-from-files"
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # it refuses to start as root otherwise
        quiet += " no-sandbox"
    program, profile = installed("chromium", "chromium-browser"), f"--user-data-dir={page.parent / 'profile'}"
    return output_of(program, *(f"--{flag}" for flag in quiet.split()), profile, *flags, page.as_uri())


def recalculate(workbooks, folder, form="xlsx"):
    """Have LibreOffice save each workbook in `folder`. It works out the formulas that have no value."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    program = installed("soffice", "libreoffice")
    output_of(program, profile, "--headless", "--convert-to", form, "--outdir", folder, *workbooks)
