"""Real HTTP servers on loopback that behave, or misbehave, as mirrors do."""

import socket
import ssl
import threading
import time
from contextlib import ExitStack, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import TCPServer


def closed_port_url():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"http://127.0.0.1:{probe.getsockname()[1]}/data.zip"


def reply(body=b"", status=200, headers=(), length=True, stop_at=None, then_wait=0, pause=0):
    """`pause` trickles the body in ten parts; `stop_at` sends only that many bytes."""

    def respond(handler):
        handler.send_response(status)
        for name, value in {
            **({"Content-Length": len(body)} if length else {}),
            **dict(headers),
        }.items():
            handler.send_header(name, str(value))
        handler.end_headers()
        sent, step = body[:stop_at], len(body) // 10 + 1
        for start in range(0, len(sent), step):
            handler.wfile.write(sent[start : start + step])
            time.sleep(pause)
        time.sleep(then_wait)

    return respond


class LoopbackServer(ThreadingHTTPServer):
    def server_bind(self):
        """http.server would look up the host's name here, which is reported to stall on macOS."""
        TCPServer.server_bind(self)
        self.server_name, self.server_port = self.server_address


class Servers(ExitStack):
    def __init__(self, monkeypatch):
        super().__init__()
        self.monkeypatch, self.requests = monkeypatch, []

    def start(self, *replies, tls=None, handshake_delay=0):
        """Serve the replies in turn, and the last one from then on. Returns the address."""
        replies, requests = list(replies), self.requests

        class Handler(BaseHTTPRequestHandler):
            def handle(self):
                with suppress(OSError):
                    if tls:
                        time.sleep(handshake_delay)
                        self.connection.do_handshake()
                    super().handle()

            def do_GET(self):
                requests.append(origin + self.path)
                with suppress(OSError):
                    (replies.pop(0) if len(replies) > 1 else replies[0])(self)

            def do_CONNECT(self):  # a proxy that lets nobody through
                self.send_error(403)

            def log_message(self, *_):
                pass

        server = self.enter_context(LoopbackServer(("127.0.0.1", 0), Handler))
        if tls:
            server.socket = tls.wrap_socket(
                server.socket, server_side=True, do_handshake_on_connect=False
            )
        origin = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        self.callback(server.shutdown)
        return f"{origin}/get%2Fdata%20set.zip"

    def use(self, *urls):
        self.monkeypatch.setenv("HAR_TIDY_URL", " ".join(urls))


def tls_context(authority, **validity):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1", **validity).configure_cert(context)
    return context
