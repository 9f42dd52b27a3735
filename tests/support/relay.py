"""Ways to put a test's own database out of reach."""

import contextlib
import selectors
import socket
import sqlite3
import threading

import sqlalchemy as sa


class Relay:
    """A TCP port on loopback that passes on to PostgreSQL, until it is cut or frozen."""

    def __init__(self, url, info):
        self._unix = info.host.startswith("/")
        self._target = f"{info.host}/.s.PGSQL.{info.port}" if self._unix else (info.host, info.port)
        self._listener = socket.create_server(("127.0.0.1", 0))
        port = self._listener.getsockname()[1]
        self._direct = sa.make_url(url)
        address = self._direct.set(host="127.0.0.1", port=port, username=info.user)
        self.url = address.render_as_string(hide_password=False)
        self.mode = "open"
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def _upstream(self):
        if not self._unix:
            return socket.create_connection(self._target)
        upstream = socket.socket(socket.AF_UNIX)
        upstream.connect(self._target)
        return upstream

    def _run(self):
        peers, pause = {}, threading.Event()
        with selectors.DefaultSelector() as selector, self._listener:
            selector.register(self._listener, selectors.EVENT_READ)

            def drop(end):
                for one in (end, peers[end]):
                    selector.unregister(one)
                    del peers[one]
                    one.close()

            while True:
                ready = [key.fileobj for key, _ in selector.select(0.05)]
                while peers and self.mode in ("cut", "closed"):
                    drop(next(iter(peers)))
                if self.mode == "closed":
                    return
                if self.mode == "frozen":
                    pause.wait(0.05)
                    continue
                for end in ready:
                    if end is self._listener:
                        near = end.accept()[0]
                        if self.mode == "cut":
                            near.close()
                            continue
                        near.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                        far = self._upstream()
                        peers |= {near: far, far: near}
                        for one in (near, far):
                            selector.register(one, selectors.EVENT_READ)
                    elif end in peers:
                        with contextlib.suppress(OSError):
                            if data := end.recv(1 << 16):
                                peers[end].sendall(data)
                                continue
                        drop(end)

    @contextlib.contextmanager
    def _being(self, mode):
        self.mode = mode
        try:
            yield
        finally:
            self.mode = "open"

    def failing(self):
        return self._being("cut")

    def hanging(self):
        return self._being("frozen")

    def close(self):
        self.mode = "closed"
        self._thread.join()


class SqliteFile:
    def __init__(self, url):
        self.url = url
        self._path = sa.make_url(url).database

    def _connected(self):
        return contextlib.closing(sqlite3.connect(self._path, isolation_level=None, timeout=30))

    @contextlib.contextmanager
    def failing(self):
        """A write fails at its last step, as it would on a full disk."""
        with self._connected() as connection:
            connection.execute("ALTER TABLE changes RENAME TO away")
            try:
                yield
            finally:
                connection.execute("ALTER TABLE away RENAME TO changes")

    @contextlib.contextmanager
    def hanging(self):
        with self._connected() as connection:
            connection.execute("BEGIN EXCLUSIVE")
            yield

    def close(self):
        pass
