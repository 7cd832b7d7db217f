"""A forked copy of the program, which works on a second core while the original goes on.

Most of a short command is importing, and the two import different things. `multiprocessing` would
take longer to import than it saves.
"""

import os
import pickle
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO, NamedTuple, NoReturn, Self, TypeVar

Value = TypeVar("Value")


class _Copy(NamedTuple):
    process: int
    tasks: BinaryIO
    answers: BinaryIO


class Helper:
    """Where no copy can be made, or it gives no answer, the original does the work itself.

    So work must bear being done again, must change nothing but files, and must pickle.
    """

    def __init__(self) -> None:
        self._copy = _fork() if _can_fork() else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.stop()

    @contextmanager
    def doing(self, work: Callable[[], Value]) -> Iterator[Callable[[], Value]]:
        """Starts `work`, and gives a function that returns its value or raises its error.

        However the block is left, the work is no longer going on.
        """
        self._send(work, is_wanted=True)
        is_busy = True

        def outcome() -> Value:
            nonlocal is_busy
            answer: tuple[Value, Exception | None] | None = self._receive()
            is_busy = False
            if answer is None:
                return work()
            if answer[1] is not None:
                raise answer[1]
            return answer[0]

        try:
            yield outcome
        finally:
            if is_busy:
                self.stop()

    def prepare(self, work: Callable[[], object]) -> None:
        """Has the copy do something next that only saves time later. Errors are ignored."""
        self._send(work, is_wanted=False)

    def _send(self, work: Callable[[], object], is_wanted: bool) -> None:
        try:
            if self._copy:
                self._copy.tasks.write(pickle.dumps((work, is_wanted)))
                self._copy.tasks.flush()
        except Exception:
            self.stop()

    def _receive(self) -> Any:
        try:
            return pickle.load(self._copy.answers) if self._copy else None
        except Exception:
            self.stop()
            return None

    def stop(self) -> None:
        """Ends the copy. Any further work is done by the original."""
        copy, self._copy = self._copy, None
        if copy is None:
            return
        with suppress(ProcessLookupError, ChildProcessError):  # where SIGCHLD is ignored
            os.kill(copy.process, signal.SIGKILL)
            os.waitpid(copy.process, 0)
        for pipe in (copy.tasks, copy.answers):
            with suppress(BrokenPipeError):
                pipe.close()


def _can_fork() -> bool:
    """It is safe only on Linux, with no other thread. A traceback cannot cross the pipe."""
    try:
        is_alone = len(os.listdir("/proc/self/task")) == 1  # noqa: PTH208
        has_core = len(os.sched_getaffinity(0)) > 1
    except (OSError, AttributeError):
        return False
    return is_alone and has_core and not os.environ.get("SHAFTFEM_TRACEBACK")


def _fork() -> _Copy | None:
    (from_original, to_copy), (from_copy, to_original) = os.pipe(), os.pipe()
    try:
        process = os.fork()
    except OSError:
        for end in (from_original, to_copy, from_copy, to_original):
            os.close(end)
        return None
    for end in (from_original, to_original) if process else (from_copy, to_copy):
        os.close(end)
    if not process:
        _serve(from_original, to_original)
    return _Copy(process, os.fdopen(to_copy, "wb"), os.fdopen(from_copy, "rb"))


def _serve(reading: int, writing: int) -> NoReturn:
    """Whatever happens the copy ends here, and runs none of the original's clean-up."""
    try:
        tasks, answers = os.fdopen(reading, "rb"), os.fdopen(writing, "wb")
        while True:
            work, is_wanted = pickle.load(tasks)
            try:
                answer: tuple[object, Exception | None] = work(), None
            except Exception as error:
                answer = None, error
            if is_wanted:
                answers.write(pickle.dumps(answer))
                answers.flush()
    finally:
        os._exit(0)
