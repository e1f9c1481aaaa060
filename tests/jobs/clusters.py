"""A real Dask scheduler and workers, each in a process of its own, with every port on loopback."""

import subprocess
import sys

from tests.reference import ROOT
from tests.servers import free_port

_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Processes:
    def __init__(self, folder, tls=()):
        self.port = free_port()
        self.address = f"{'tls' if tls else 'tcp'}://127.0.0.1:{self.port}"
        self._folder, self._tls, self._started = folder, tls, []

    def scheduler(self):
        return self._start("scheduler", "--port", str(self.port))

    def worker(self):
        alone = ["--nthreads", "1", "--no-nanny", "--local-directory", str(self._folder)]
        return self._start("worker", self.address, *alone)

    def close(self):
        for process in self._started:
            process.kill()
            process.wait()

    def _start(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, *_LOOPBACK, *self._tls]
        with (self._folder / "dask.log").open("a") as log:
            self._started.append(subprocess.Popen(command, cwd=ROOT, stdout=log, stderr=log))
        return self._started[-1]
