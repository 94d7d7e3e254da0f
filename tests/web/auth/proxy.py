"""A small reverse proxy on loopback, which passes on only the paths under one prefix."""

import http.client
import threading
from contextlib import closing, contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

OTHER_SITE = b'<form method="post" action="%s"><button>Send</button></form>'


@contextmanager
def proxy_to(port, prefix, form_target=""):
    """Yields the proxy's address. Its own front page is a form that posts to `form_target`."""

    class Handler(BaseHTTPRequestHandler):
        def relay(self):
            if not self.path.startswith(prefix):
                page = OTHER_SITE % form_target.encode()
                return self.answer(200 if self.path == "/" else 404, [("Content-Type", "text/html")], page)
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            headers = dict(self.headers) | {
                "Host": f"127.0.0.1:{port}",
                "X-Forwarded-Host": self.headers["Host"],
                "X-Forwarded-For": "192.0.2.1",
                "X-Forwarded-Proto": "http",
            }
            with closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:
                connection.request(self.command, self.path, body or None, headers)
                reply = connection.getresponse()
                kept = [
                    pair for pair in reply.getheaders() if pair[0] not in ("Transfer-Encoding", "Connection")
                ]
                return self.answer(reply.status, kept, reply.read())

        do_GET = do_POST = relay

        def answer(self, status, headers, body):
            with suppress(ConnectionError):  # the browser has moved on
                self.send_response_only(status)
                for name, value in headers:
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
