import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from indexer.sources import iiif
from tests.pages import sure
from tests.running import serving


@pytest.fixture(autouse=True)
def _no_pauses(monkeypatch):
    monkeypatch.setattr(iiif, "PAUSE", 0)


def test_one_library_imports_anothers_manifest(folder, arabic, empty):
    with serving(folder) as site:
        report = empty.index(f"{site}/iiif/{arabic}/manifest", workers=1)
    assert (report.pages_read, report.failures) == (3, ())
    assert [(hit.title, hit.position) for hit in sure(empty.search("دمشق"))] == [("arabic", 2)]


def test_presentation_2_from_a_busy_server(empty, scans):
    asked = []

    class Archive(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            status, body = answers.get(self.path, (404, b"")) if asked.count(self.path) > 1 else (503, b"")
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Archive) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        base = f"http://127.0.0.1:{server.server_port}"
        resources = [
            {"@id": f"{base}/none", "service": {"@id": f"{base}/one"}},
            {"@id": f"{base}/gone"},
            {"@id": (scans / "arabic/2.png").as_uri()},
        ]
        manifest = {
            "label": [{"@value": "الرحلة"}],
            "sequences": [{"canvases": [{"images": [{"resource": r}]} for r in resources]}],
        }
        answers = {
            "/manifest": (200, json.dumps(manifest).encode()),
            "/one/full/full/0/default.jpg": (200, (scans / "arabic/1.png").read_bytes()),
        }
        first, second = (empty.index(f"{base}/manifest", workers=1) for _ in range(2))
        server.shutdown()
    assert (first.pages_read, second.pages_read, asked.count("/one/full/full/0/default.jpg")) == (1, 0, 2)
    assert [(failure.page, failure.cause.split(": ")[-1]) for failure in first.failures] == [
        (2, "the server answered 404"),
        (3, "not an http or https address"),
    ]
    assert empty.documents()[0].title == "الرحلة"
