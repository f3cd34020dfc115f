"""The download, against a loopback server that misbehaves."""

import hashlib
import re
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd
import pytest

from rlcvar import RlcvarError
from rlcvar.config.data import Download
from rlcvar.data import cas, download
from rlcvar.data.cells import parse_cas
from rlcvar.pipeline.steps import download as download_step
from rlcvar.pipeline.steps import normalise
from rlcvar.storage.files import read_record
from rlcvar.studies.paper.paths.split import split_by_year
from tests.made_up import STUDY

GENUINE = b"GRCODE,AccidentYear\r\n" * 500
EDITION = "1988-1997"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        script, asked = self.server.script, self.server.asked
        act = script[min(len(asked), len(script) - 1)]
        asked.append(self.path)
        if act == "stall":
            self.server.closing.wait(20)
            return
        if isinstance(act, int):
            self.send_error(act)
            return
        body = b"<html>We have moved</html>" if act == "html" else GENUINE
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        with suppress(ConnectionError):
            if act == "drip":
                for _ in range(400):
                    self.wfile.write(b"x")
                    self.server.closing.wait(0.05)
            else:
                self.wfile.write(body[:100] if act == "truncate" else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def genuine(monkeypatch):
    monkeypatch.setitem(cas.SHA256, "wkcomp_pos.csv", hashlib.sha256(GENUINE).hexdigest())


@pytest.fixture
def server(monkeypatch, genuine):
    monkeypatch.delenv("RLCVAR_OFFLINE")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "_FIRST_PAUSE_SECONDS", 0)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.closing = [], threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()


def obtain(source, timeout=20):
    return download.obtain(
        "wkcomp", EDITION, Download(source=str(source), timeout_seconds=timeout, attempts=2)
    )


def serve(server, *script):
    server.script = script
    return obtain(f"http://127.0.0.1:{server.server_port}/files", 1 if script[0] in ("stall", "drip") else 20)


@pytest.mark.parametrize("fault", ["stall", "truncate", 503, "html"])
def test_a_passing_fault_is_retried(server, fault):
    delivery = serve(server, fault, "genuine")
    assert (delivery.content, delivery.warning) == (GENUINE, None)
    assert server.asked == ["/files/2021-04/wkcomp_pos.csv"] * 2
    assert delivery.source.endswith(server.asked[0])


@pytest.mark.parametrize(
    ("fault", "attempts", "reason"),
    [
        ("stall", 2, "took over 1 s"),
        ("drip", 2, "took over 1 s"),
        ("truncate", 2, "did not deliver|wrong checksum"),  # urllib3 1 lets a short body through
        (404, 1, "answered 404"),
        (503, 2, "answered 503"),
        ("html", 2, "wrong checksum"),
    ],
)
def test_a_lasting_fault_falls_back_on_the_package_with_a_warning(server, fault, attempts, reason):
    delivery = serve(server, fault)
    assert re.search(reason, delivery.warning)
    assert len(server.asked) == attempts
    assert delivery.source == "chainladder 0.10.1, clrd.csv"
    assert len(parse_cas(delivery.content)) == 132 * 55


def test_a_fault_in_a_library_falls_back_too(server, monkeypatch):
    monkeypatch.delattr(download.requests.Response, "iter_content")
    assert "did not deliver (AttributeError)" in serve(server, "genuine").warning


@pytest.mark.parametrize(
    "name", ["ppauto_pos_98-07.csv", "ppauto_pos98-07 (1).csv", "ppauto_pos98-07%20%281%29.csv"]
)
def test_a_folder_may_hold_a_file_under_the_name_that_the_cas_gives_it(name, tmp_path, monkeypatch):
    monkeypatch.setitem(cas.SHA256, "ppauto_pos_98-07.csv", hashlib.sha256(GENUINE).hexdigest())
    (tmp_path / name).write_bytes(GENUINE)
    folder = Download(source=str(tmp_path), timeout_seconds=1, attempts=1)
    assert download.obtain("ppauto", "1998-2007", folder).content == GENUINE


def test_offline_asks_no_server_but_reads_a_folder(server, monkeypatch, tmp_path):
    monkeypatch.setenv("RLCVAR_OFFLINE", "1")
    assert serve(server, "genuine").source.startswith("chainladder")
    assert server.asked == []
    (tmp_path / "wkcomp_pos.csv").write_bytes(GENUINE)
    assert obtain(tmp_path).content == GENUINE


def test_a_folder_with_a_missing_or_altered_file_is_an_error(genuine, tmp_path):
    with pytest.raises(RlcvarError, match=r"cannot read .*wkcomp_pos.csv"):
        obtain(tmp_path)
    (tmp_path / "wkcomp_pos.csv").write_bytes(GENUINE.replace(b"\r", b""))
    with pytest.raises(RlcvarError, match="wrong checksum"):
        obtain(tmp_path)


def test_the_source_is_recorded_and_a_later_edit_is_caught(tmp_path, capsys):
    csv, record = tmp_path / "raw.csv", tmp_path / "raw.json"
    download_step.run("medmal", EDITION, "http://127.0.0.1:9", 1, 1, csv, record)
    assert "warning: RLCVAR_OFFLINE is set" in capsys.readouterr().err
    assert read_record(record)["source"] == "chainladder 0.10.1, clrd.csv"
    csv.write_bytes(csv.read_bytes()[:-200])
    with pytest.raises(RlcvarError, match=r"raw.csv is damaged"):
        normalise.run([csv], [record], tmp_path / "cells.parquet")


def test_the_one_odd_address():
    assert cas.address("base/", "ppauto", "1998-2007") == "base/2026-03/ppauto_pos98-07%20%281%29.csv"


@pytest.mark.parametrize("lob", cas.LINES)
def test_downloaded_and_packaged_data_give_the_same_paths(lob, reference):
    folder = Download(source=str(reference("cas")), timeout_seconds=1, attempts=1)
    official = pd.concat(parse_cas(download.obtain(lob, edition, folder).content) for edition in cas.EDITIONS)
    packaged = pd.concat(parse_cas(download.packaged_copy(lob, edition)[0]) for edition in cas.EDITIONS)
    assert len(official) > len(packaged)
    first, second = (
        split_by_year(cells, lob, STUDY.split, STUDY.selection) for cells in (official, packaged)
    )
    assert first.train.sha256() == second.train.sha256()
    assert first.test.sha256() == second.test.sha256()
    assert first.test.company.tolist() == second.test.company.tolist()
    pd.testing.assert_frame_equal(first.account, second.account)
