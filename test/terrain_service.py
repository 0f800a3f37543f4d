"""A server of the test's own on loopback, laid out as the documents of the Copernicus DEM's service describe."""

import threading
from contextlib import contextmanager, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
from hills import write_raster
from rasterio import Affine


class Service:
    """`asked` holds each path that was asked for. While `flowing` is clear, a file stops half way."""

    def __init__(self, root):
        self.root = root
        self.asked = []
        self.busy_replies = 0
        self.flowing = threading.Event()
        self.flowing.set()
        service = self

        class Handler(SimpleHTTPRequestHandler):
            def do_GET(self):
                if service.busy_replies:
                    service.busy_replies -= 1
                    self.send_error(503, "Slow Down")
                else:
                    super().do_GET()

            def copyfile(self, source, output):
                data = source.read()
                output.write(data[: len(data) // 2])
                service.flowing.wait()
                with suppress(OSError):
                    output.write(data[len(data) // 2 :])

            def log_request(self, *_):
                service.asked.append(self.path.lstrip("/"))

            def log_message(self, *_):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=root))
        self.address = f"http://127.0.0.1:{self.server.server_port}"

    def place(self, key):
        (self.root / key).parent.mkdir(parents=True, exist_ok=True)
        return self.root / key

    def add_tile(self, key, west=8, north=47):
        values = np.tile(np.linspace(1000, 1200, 1200, dtype="float32"), (1200, 1))
        write_raster(self.place(key), values, "EPSG:4326", Affine(1 / 1200, 0, west, 0, -1 / 1200, north))

    def stop(self):
        self.flowing.set()
        self.server.shutdown()
        self.server.server_close()


@contextmanager
def serving(service):
    threading.Thread(target=service.server.serve_forever, args=(0.01,)).start()
    try:
        yield service
    finally:
        service.stop()
