"""Stands before the real server, to play the release of a new version of the phone app.

Playwright cannot alter the request by which a browser looks for a new service worker.
"""

import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx


class _Relay(BaseHTTPRequestHandler):
    def do_GET(self):
        gateway = self.server
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if gateway.blocks_sync and self.path.endswith("/sync"):
            return self.send_error(502)
        headers = {k: v for k, v in self.headers.items() if k in ("Authorization", "Content-Type")}
        reply = gateway.client.request(self.command, self.path, headers=headers, content=body)
        content = reply.content
        if gateway.serves_new_version:
            content = content.replace(b'<html lang="en">', b'<html lang="en-CA">')
            content = re.sub(rb'("index\.html","revision":")', rb"\1new", content)
        self.send_response(reply.status_code)
        self.send_header("Content-Type", reply.headers["content-type"])
        self.end_headers()
        return self.wfile.write(content)

    do_POST = do_GET  # noqa: N815

    def log_message(self, *_):
        pass


class Gateway(ThreadingHTTPServer):
    blocks_sync = False
    serves_new_version = False

    def __init__(self, upstream):
        super().__init__(("127.0.0.1", 0), _Relay)
        self.client = httpx.Client(base_url=upstream, trust_env=False, timeout=60)
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
        self.client.close()
