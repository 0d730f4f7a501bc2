"""An HTTP server on loopback whose answers can be made to fail."""

import gzip
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, name = self.server, self.path.lstrip("/")
        server.requests.append((name, self.headers.get("Range")))
        fault = server.faults.pop(0) if server.faults else None
        start = int((self.headers.get("Range") or "bytes=0-")[6:-1]) if server.ranges else 0
        status, headers = (206 if start else 200), {}
        body = server.files.get(name, b"")[start:]
        whole = len(server.files.get(name, b""))
        if start >= whole > 0:
            fault = "416"
        if fault in ("busy", "later", "416") or name not in server.files:
            status, body = {"busy": 503, "later": 429, "416": 416}.get(fault, 404), b""
            headers = {"Retry-After": server.retry_after} if fault == "later" else {}
        elif fault == "page":
            status, body = 200, b"<html>Try again later</html>"
        elif fault in ("gzip", "called gzip"):
            headers = {"Content-Encoding": "gzip"}
            body = gzip.compress(body) if fault == "gzip" else body
        elif fault == "part" and start:
            body = body[: len(body) // 2]
            headers = {"Content-Range": f"Bytes {start}-{start + len(body) - 1}/{whole}"}
        self.send_response(status)
        lengths = {"no length": 0, "cut, no length": 0, "two lengths": 2}.get(fault, 1)
        for header, value in [*headers.items(), *[("Content-Length", len(body))] * lengths]:
            self.send_header(header, str(value))
        self.end_headers()
        if fault in ("cut", "stall", "cut, no length"):
            body = body[: len(body) // 2]
        self.wfile.write({"corrupt": body[::-1], "empty": b""}.get(fault, body))
        if fault == "stall":
            server.closing.wait(120)

    def log_message(self, *arguments):
        pass


@contextmanager
def serving(files):
    """`server.faults` lists what goes wrong with the next requests."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.files, server.faults, server.requests, server.ranges = files, [], [], True
    server.retry_after = "7"
    server.url, server.closing = f"http://127.0.0.1:{server.server_port}", threading.Event()
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    try:
        yield server
    finally:
        server.closing.set()
        server.shutdown()
        server.server_close()
