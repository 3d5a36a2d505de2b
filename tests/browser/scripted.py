"""A browser's cookies and redirects without the browser, for servers on loopback."""

import asyncio
import re
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from urllib.parse import urlencode, urljoin, urlsplit

from benchmarks.visitor import Visitor


class Tab:
    """With a `root`, it goes through a proxy that behaves as jupyter-server-proxy does."""

    def __init__(self, url, root="", cookies=None):
        self.port, self.root = urlsplit(url).port, root
        self.url = f"http://127.0.0.1:{self.port}/"
        self.cookies = {} if cookies is None else cookies
        self.visited = []

    @property
    def cookie(self):
        return "; ".join(f"{name}={value}" for name, value in self.cookies.items())

    @property
    def address(self):
        return self.url.removeprefix(f"http://127.0.0.1:{self.port}")

    def go(self, link, form=None, headers=()):
        """Follows redirects, and gives the last status."""
        self.url = urljoin(self.url, link)
        self.visited.append(self.url)
        headers, path = dict(headers) | {"Cookie": self.cookie}, self.address
        port = urlsplit(self.url).port
        proxied = self.root and port == self.port
        if proxied and path.partition("?")[0] == self.root:
            return self.go(path.replace(self.root, f"{self.root}/", 1))
        if proxied and not path.startswith(self.root):
            return 404
        if proxied:
            path, headers["X-Forwarded-Prefix"] = path.removeprefix(self.root), self.root
        if form:
            headers["Content-Type"] = "application/x-www-form-urlencoded"
        connection = HTTPConnection("127.0.0.1", port, timeout=180)
        connection.request("POST" if form else "GET", path, form and urlencode(form), headers)
        answer = connection.getresponse()
        self.text = answer.read().decode()
        connection.close()
        for line in answer.headers.get_all("Set-Cookie", []):
            self.cookies.update({name: c.coded_value for name, c in SimpleCookie(line).items()})
        if location := answer.headers["Location"]:
            return self.go(self.root + location if proxied and location[0] == "/" else location)
        return answer.status

    def sign_in(self, password, name="ann", headers=()):
        action = re.search(r'<form[^>]* action="([^"]*)"|$', self.text)[1] or ""
        return self.go(action, {"username": name, "password": password}, headers)

    async def open(self, path, query="view=runs"):
        visitor = Visitor(self.port, self.cookie)
        visitor.address += path
        await visitor.open(query)
        return visitor


def play(coroutine):
    """In a thread, since Playwright may have an event loop going in this one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, coroutine).result()
