"""An HTTP server on loopback whose answers can be made to fail."""

import gzip
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, name = self.server, self.path.lstrip("/")
        server.requests.append(name)
        fault = server.faults.pop(0) if server.faults else None
        if fault == "busy" or name not in server.files:
            self.send_error(503 if fault == "busy" else 404)
            return
        body = server.files[name]
        self.send_response(200)
        if fault == "gzip":
            body = gzip.compress(body)
            self.send_header("Content-Encoding", "gzip")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if fault in ("cut", "stall"):
            body = body[: len(body) // 2]
        self.wfile.write(body[::-1] if fault == "corrupt" else body)
        if fault == "stall":
            server.closing.wait(120)

    def log_message(self, *arguments):
        pass


@contextmanager
def serving(files):
    """`server.faults` lists what goes wrong with the next requests."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.files, server.faults, server.requests = files, [], []
    server.url, server.closing = f"http://127.0.0.1:{server.server_port}", threading.Event()
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    try:
        yield server
    finally:
        server.closing.set()
        server.shutdown()
        server.server_close()
