"""Python processes for work that may crash, hang or swell, under limits of time and memory."""

import mmap
import os
import subprocess
import sys
import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO, Any, NamedTuple, TypeAlias

Worker: TypeAlias = "subprocess.Popen[bytes]"
Finished: TypeAlias = "subprocess.CompletedProcess[bytes]"
Check: TypeAlias = Callable[[], object]
"""Called while a worker runs; stops it by raising."""

POLL_S = 0.05
_REFUSED_MEMORY = (b"MemoryError", b"memory allocation of", b"std::bad_alloc")
"""The last words of Python, Rust and C++."""


class Limits(NamedTuple):
    seconds: float
    memory_gb: float
    """Memory in use, not address space: libraries reserve that by the number of cores."""

    @property
    def memory_bytes(self) -> int:
        return int(self.memory_gb * 2**30)


class OutOfMemoryError(Exception):
    """The worker passed its limit, or the system refused it memory."""


@contextmanager
def started(
    *arguments: str, cwd: Path | None = None, log: IO[bytes] | None = None
) -> Iterator[Worker]:
    """Python with these arguments. Neither it nor its temporary files outlast the context."""
    pipe = subprocess.PIPE
    with (
        TemporaryDirectory(prefix="kaltplan-", ignore_cleanup_errors=True) as scratch,
        subprocess.Popen(
            [sys.executable, *arguments],
            stdin=pipe,
            stdout=pipe,
            stderr=log or pipe,
            cwd=cwd,
            env=os.environ | {"TMPDIR": scratch},
        ) as worker,
    ):
        try:
            yield worker
        finally:
            worker.kill()


def finish(
    worker: Worker,
    job: bytes,
    limits: Limits,
    check: Check = lambda: None,
    takes: Callable[[bytes], bool] = lambda line: False,
) -> Finished:
    """Hands over the job and waits. Raises `TimeoutError` or `OutOfMemoryError`.

    `check` is called while waiting, and stops the worker by raising. `takes` sees each line of
    standard error as it comes, from another thread; the lines it does not take are the log.
    """
    with ThreadPoolExecutor(2) as pipes:
        try:
            output, log = pipes.submit(_exchange, worker, job), pipes.submit(_log, worker, takes)
            _watch(worker, (output, log), limits, check)
        finally:
            worker.kill()
    return _ended(worker, output.result(), log.result())


class Standing:
    """A worker for one job after another. Jobs and answers each follow a line with their size."""

    def __init__(self, *arguments: str) -> None:
        with ExitStack() as stack:
            self._log = stack.enter_context(TemporaryFile())
            self.process = stack.enter_context(started(*arguments, log=self._log))
            self._stack = stack.pop_all()

    def ask(
        self,
        job: bytes,
        limits: Limits,
        check: Check,
        takes: Callable[[bytes], bool],
    ) -> Finished:
        """Like `finish`, but `takes` sees the lines before the answer. Only a failure ends it."""
        with ThreadPoolExecutor(1) as pipe:
            try:
                exchange = pipe.submit(self._exchange, job, takes)
                _watch(self.process, (exchange,), limits, check)
                answer = exchange.result()
            except BaseException:
                self.process.kill()
                raise
        if answer is not None:
            return subprocess.CompletedProcess(self.process.args, 0, answer, b"")
        self._log.seek(0)
        done = _ended(self.process, b"", self._log.read())
        done.returncode = done.returncode or 1
        return done

    def _exchange(self, job: bytes, takes: Callable[[bytes], bool]) -> bytes | None:
        jobs, answers = self.process.stdin, self.process.stdout
        assert jobs and answers
        with suppress(OSError):
            jobs.writelines((b"%d\n" % len(job), job))
            jobs.flush()
        for line in answers:
            if not takes(line) and line.strip().isdigit():
                answer = answers.read(int(line))
                if len(answer) == int(line):
                    return answer
        self.process.wait()
        return None

    @property
    def alive(self) -> bool:
        return self.process.poll() is None

    @property
    def resident_bytes(self) -> int:
        return _resident_bytes(self.process)

    def close(self) -> None:
        assert self.process.stdin
        self.process.kill()
        with suppress(OSError):
            self.process.stdin.close()
        self._stack.close()


def _watch(worker: Worker, work: Collection[Future[Any]], limits: Limits, check: Check) -> None:
    deadline = time.monotonic() + limits.seconds
    check()
    while wait(work, min(POLL_S, max(0, limits.seconds))).not_done:
        check()
        if time.monotonic() > deadline:
            raise TimeoutError
        if _resident_bytes(worker) > limits.memory_bytes:
            raise OutOfMemoryError


def _ended(worker: Worker, output: bytes, log: bytes) -> Finished:
    done = subprocess.CompletedProcess(worker.args, worker.wait(), output, log)
    if done.returncode and any(words in log[-1000:] for words in _REFUSED_MEMORY):
        raise OutOfMemoryError
    return done


def run(
    *arguments: str,
    limits: Limits,
    job: bytes = b"",
    cwd: Path | None = None,
    check: Check = lambda: None,
) -> Finished:
    """Starts a worker and finishes it."""
    with started(*arguments, cwd=cwd) as worker:
        return finish(worker, job, limits, check)


def _exchange(worker: Worker, job: bytes) -> bytes:
    assert worker.stdin and worker.stdout
    # A worker that has ended takes no input; its status and its log say why.
    with suppress(OSError), worker.stdin:
        worker.stdin.write(job)
    output = worker.stdout.read()
    worker.wait()
    return output


def _log(worker: Worker, takes: Callable[[bytes], bool]) -> bytes:
    assert worker.stderr
    return b"".join(line for line in worker.stderr if not takes(line))


def _resident_bytes(worker: Worker) -> int:
    """0 once it has ended, and on systems other than Linux."""
    try:
        return int(Path(f"/proc/{worker.pid}/statm").read_bytes().split()[1]) * mmap.PAGESIZE
    except OSError:
        return 0
