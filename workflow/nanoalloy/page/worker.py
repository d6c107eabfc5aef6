"""A process that does the page's tasks, one at a time. Ending it is how a task is stopped."""

import logging
import multiprocessing
import os
import signal
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from nanoalloy.errors import NanoalloyError, describe, is_refusal
from nanoalloy.garbage import collect_garbage_rarely
from nanoalloy.reading.text import CONFINING_VARIABLE

_SECONDS_TO_END = 5


class Worker:
    """The process starts with the first task, or the first after a stop, and then stays ready."""

    def __init__(self, folder: Path) -> None:
        self.progress = ""  # the last thing that the running task has said
        self._folder, self._turn = folder, threading.Lock()
        self._process: Any = None

    def _start(self) -> None:
        if self._process is None or not self._process.is_alive():
            context = multiprocessing.get_context("spawn")
            self._pipe, their_end = context.Pipe()
            self._process = context.Process(target=_serve, args=(their_end, self._folder), daemon=True)
            self._process.start()
            their_end.close()

    def do(self, task: str, arguments: dict[str, Any]) -> Any:
        """The answer of the function of that name in `tasks`."""
        with self._turn:
            self._start()
            try:
                self._pipe.send((task, arguments))
                while isinstance(reply := self._pipe.recv(), _Progress):
                    self.progress = reply.words
            except (EOFError, OSError):
                self._process.join(_SECONDS_TO_END)
                raise NanoalloyError("Stopped before it had finished.") from None
            finally:
                self.progress = ""
        if isinstance(reply, NanoalloyError):
            raise reply
        return reply

    def stop(self) -> None:
        """End the process and all that it has started. Every file is written whole or not at all, so none is harmed."""
        if (process := self._process) and process.is_alive():
            with suppress(psutil.NoSuchProcess):
                _kill_with_children(psutil.Process(process.pid))
            process.join(_SECONDS_TO_END)


def _kill_with_children(process: psutil.Process) -> None:
    """A request to end will not do: Snakemake would finish its jobs first, and Windows has no such signal."""
    with suppress(psutil.NoSuchProcess):
        process.suspend()  # or it could start another child after they are listed
        for child in process.children():
            _kill_with_children(child)
        process.kill()


class _Progress(NamedTuple):
    words: str


class _ProgressSender(logging.Handler):
    def __init__(self, pipe: Any) -> None:
        super().__init__()
        self._pipe = pipe

    def emit(self, record: logging.LogRecord) -> None:
        self._pipe.send(_Progress(record.getMessage()))


def _serve(pipe: Any, folder: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends this process
    os.chdir(folder)
    os.environ[CONFINING_VARIABLE] = str(folder)
    collect_garbage_rarely()
    logger = logging.getLogger("nanoalloy")
    logger.setLevel(logging.INFO)
    logger.addHandler(_ProgressSender(pipe))

    from nanoalloy.page.tasks import TASKS  # loads the numerical libraries

    with suppress(EOFError, BrokenPipeError):  # the server has gone
        while True:
            task, arguments = pipe.recv()
            try:
                reply = TASKS[task](**arguments)
            except NanoalloyError as error:
                reply = error
            except Exception as error:
                if not (is_refusal(error) or isinstance(error, OSError)):
                    traceback.print_exc()
                reply = NanoalloyError(describe(error))
            pipe.send(reply)
