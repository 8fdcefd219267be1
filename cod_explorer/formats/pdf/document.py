"""An open PDF, as the rest of the program sees it. The work is done by another process, under a time limit."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple, Self

from cod_explorer.formats.pdf import limits
from cod_explorer.formats.pdf.geometry import Box, PrintedMatrix
from cod_explorer.formats.pdf.messages import Message, receive, send
from cod_explorer.model.core import progress
from cod_explorer.model.core.errors import DesignError

_WORKER = "cod_explorer.formats.pdf.worker"
_PATIENCE = 0.5  # seconds for which an answer is awaited before a cancellation may end the worker


class PageError(DesignError):
    """One page could not be read. The others still can."""


class Pixels(NamedTuple):
    width: int
    height: int
    rgb: bytes  # three for each pixel, row by row


class PdfDocument:
    """A PDF whose pages a worker reads and draws. Threads may share it.

    If a page crashes the worker or runs out of time, the next request starts another.
    """

    def __init__(self, data: bytes) -> None:
        self._data, self._lock, self._is_closed = data, threading.Lock(), False
        self._worker: subprocess.Popen[bytes] | None = None
        self._share_done = 0.0  # of the pages before the one that was last asked for
        self.page_boxes = [Box(0, 0, *size) for size in self._start()]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._is_closed = True
        if worker := self._worker:
            worker.kill()  # so that a request under way lets go of the lock
        with self._lock:
            self._stop()

    def matrices_on(self, page: int, names: Mapping[str, str] | None = None) -> list[PrintedMatrix]:
        """Find the bracketed matrices of a page, from 1. `names` holds the characters of unnamed shapes."""
        return _matrices(self._ask({"task": "find", "page": page, "names": dict(names or {})}))

    def matrix_in(self, page: int, area: Box, names: Mapping[str, str] | None = None) -> PrintedMatrix:
        """Read an area of a page as a matrix, with brackets or without."""
        return _matrices(self._ask({"task": "read", "page": page, "area": area, "names": dict(names or {})}))[0]

    def render(self, page: int, area: Box, scale: float) -> Pixels:
        """Draw an area of a page with `scale` pixels to the point, or fewer if they would be too many."""
        fields, rgb = self._ask({"task": "render", "page": page, "area": area, "scale": scale})
        return Pixels(fields["width"], fields["height"], rgb)

    def _ask(self, request: dict[str, Any]) -> Message:
        """Send a request about one page, and start a worker first if the last has ended."""
        with self._lock:
            if self._is_closed:
                raise DesignError("The PDF has been closed.")
            self._share_done = (request["page"] - 1) / len(self.page_boxes)
            if self._worker is None:
                self._start()
            return self._exchange((request, b""), f"Page {request['page']:,}", PageError)

    def _start(self) -> list[list[float]]:
        """Start a worker with the file, and give the sizes of the pages."""
        search_path = os.pathsep.join(map(os.path.abspath, sys.path))
        self._worker = subprocess.Popen(
            [sys.executable, "-P", "-m", _WORKER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        return self._exchange(({}, self._data), "The PDF", DesignError)[0]["sizes"]

    def _exchange(self, request: Message, subject: str, failure: type[DesignError]) -> Message:
        """Send a request and wait for its answer. A thread does the waiting, since Windows cannot poll a pipe."""
        worker, answers = self._worker, list[Message | None]()

        def converse() -> None:
            assert worker and worker.stdin and worker.stdout
            with suppress(OSError, ValueError):
                send(worker.stdin, request)
                answers.append(receive(worker.stdout))

        thread, deadline = threading.Thread(target=converse, daemon=True), time.monotonic() + limits.PAGE_SECONDS
        thread.start()
        try:
            while _outlasts(thread, min(_PATIENCE, limits.PAGE_SECONDS)):
                progress.report(self._share_done)
                if time.monotonic() > deadline:
                    raise failure(f"{subject} takes more than {limits.PAGE_SECONDS} seconds, and was given up.")
            if not (answers and answers[0]):
                raise failure(f"{subject} is damaged, or needs too much memory, and could not be read.")
            if "error" in answers[0][0]:
                raise failure(answers[0][0]["error"])
            return answers[0]
        except BaseException:
            self._stop(thread)
            raise

    def _stop(self, waiting: threading.Thread | None = None) -> None:
        worker, self._worker = self._worker, None
        if worker:
            worker.kill()
            if waiting:
                waiting.join()
            with suppress(OSError), worker:  # this closes its pipes, and waits for its end
                pass


def _outlasts(thread: threading.Thread, seconds: float) -> bool:
    thread.join(seconds)
    return thread.is_alive()


def _matrices(answer: Message) -> list[PrintedMatrix]:
    """Rebuild the matrices of an answer from their JSON."""
    return [
        PrintedMatrix(
            **fields
            | {
                "box": Box(*fields["box"]),
                "shape": fields["shape"] and tuple(fields["shape"]),
                "notes": tuple(fields["notes"]),
                "shapes": tuple((shape, Box(*box)) for shape, box in fields["shapes"]),
            }
        )
        for fields in answer[0]["matrices"]
    ]
