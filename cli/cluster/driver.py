"""Carries ebrust's jobs to the workers of a Dask cluster, and their replies back.

The one argument is a JSON object of `Settings`. Each line of standard input is a job's number, a
space and the job. Each line of standard output is an event; see `Event` in driver.rs. The end of
the input cancels whatever is left.
"""

from __future__ import annotations

import asyncio
import contextlib
import importlib.util
import json
import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Awaitable, Callable, Coroutine
from typing import Any, NoReturn, TypedDict, cast

from distributed import Client, LocalCluster, Security, Worker, get_worker

POLL_SECONDS = 0.25
PATIENCE_SECONDS = 20


class Settings(TypedDict):
    address: str | None  # None asks for a cluster on this machine.
    workers: int
    folder: str
    build: str
    tls: dict[str, str]


class Relay:
    """Offers each job to the workers that have this build of ebrust."""

    def __init__(self, client: Client, build: str) -> None:
        self.client, self.build = client, build
        self.threads: dict[str, int] = {}
        self.seen: set[str] = set()
        self.admitted: set[str] = set()
        self.vetting: set[str] = set()
        self.tasks: set[asyncio.Task[None]] = set()

    def start(self, work: Coroutine[Any, Any, None]) -> None:
        # The loop alone would let a task be collected as garbage.
        task = asyncio.create_task(work)
        self.tasks.add(task)
        task.add_done_callback(self.tasks.discard)

    def usable(self) -> set[str]:
        return self.admitted & self.threads.keys()

    async def survey(self) -> None:
        try:
            self.threads = await asyncio.wait_for(self.client.nthreads(), PATIENCE_SECONDS)
        except Exception as error:
            give_up("lost", error)
        for address in self.threads.keys() - self.seen:
            self.seen.add(address)
            self.vetting.add(address)
            self.start(self.vet(address))
        self.report()

    def report(self) -> None:
        slots = sum(self.threads[address] for address in self.usable())
        say("workers", slots=slots, pending=len(self.vetting))

    async def vet(self, address: str) -> None:
        try:
            asked = self.client.run(greet, self.build, workers=[address])
            await asyncio.wait_for(asked, PATIENCE_SECONDS)
            self.admitted.add(address)
        except RefusedError as error:
            say("refused", reason=str(error))
        except Exception as error:
            say("refused", reason=f"the worker {address} cannot be asked: {cause(error)}")
        self.vetting.discard(address)
        self.report()

    async def carry(self, number: int, job: bytes) -> None:
        try:
            while (reply := await self.offer(job)) is None:
                await asyncio.sleep(POLL_SECONDS)
            say("done", number=number, reply=reply)
        except (Exception, asyncio.CancelledError) as error:
            # Every job fails with the scheduler, which is then the thing to report.
            await self.survey()
            say("failed", reason=cause(error))

    async def offer(self, job: bytes) -> str | None:
        """None once all who may take it have gone. Until then Dask makes up for lost workers."""
        if not (workers := self.usable()):
            return None
        future = self.client.submit(ebrust, job, self.build, workers=workers, pure=False, retries=2)
        # An asynchronous client's result is to be awaited, which Dask's types do not say.
        reply = asyncio.ensure_future(cast(Awaitable[str], future.result()))
        while workers & self.usable():
            if (await asyncio.wait([reply], timeout=POLL_SECONDS))[0]:
                return reply.result()
        reply.cancel()
        await future.cancel()
        return None


async def main(settings: Settings) -> None:
    loop, ended = asyncio.get_running_loop(), asyncio.Event()
    try:
        client = await asyncio.wait_for(connect(settings), PATIENCE_SECONDS)
    except Exception as error:
        give_up("unreachable", error)
    relay = Relay(client, settings["build"])

    def read() -> None:
        for line in sys.stdin.buffer:
            number, job = line.split(b" ", 1)
            loop.call_soon_threadsafe(relay.start, relay.carry(int(number), job))
        loop.call_soon_threadsafe(ended.set)

    async def keep_watch() -> None:
        while True:
            await relay.survey()
            await asyncio.sleep(POLL_SECONDS)

    threading.Thread(target=read, daemon=True).start()
    relay.start(keep_watch())
    await ended.wait()
    # The scheduler cancels the jobs of a client that has gone, with or without this goodbye.
    with contextlib.suppress(Exception):
        await asyncio.wait_for(client.close(), 1)
    os._exit(0)


async def connect(settings: Settings) -> Client:
    tls: dict[str, Any] = settings["tls"]
    target = settings["address"] or await local_cluster(settings)
    security = Security(require_encryption=True, **tls) if tls else None
    client: Client = await Client(target, security=security, asynchronous=True, timeout=10)
    return client


async def local_cluster(settings: Settings) -> LocalCluster:
    """With throwaway keys where they can be made, so that no other user can send it code."""
    can_lock = importlib.util.find_spec("cryptography") is not None
    cluster: LocalCluster = await LocalCluster(
        n_workers=settings["workers"],
        threads_per_worker=1,
        processes=False,  # The work is done in ebrust's own processes.
        protocol="tls://" if can_lock else "tcp://",
        security=True if can_lock else None,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        dashboard=False,
        memory_limit=0,
        local_directory=settings["folder"],
        asynchronous=True,
    )
    return cluster


def say(event: str, **fields: object) -> None:
    print(json.dumps({"event": event, **fields}), flush=True)


def give_up(event: str, error: BaseException) -> NoReturn:
    with contextlib.suppress(OSError):
        say(event, reason=cause(error))
    os._exit(1)


def cause(error: BaseException) -> str:
    if isinstance(error, asyncio.TimeoutError):
        return f"no answer in {PATIENCE_SECONDS} s"
    words = str(error.__cause__ or error) or type(error).__name__
    return re.sub(r"in <.*?>: ", "", words)  # Dask names its own objects.


# The rest runs on the workers.


class RefusedError(Exception):
    """A worker has no ebrust, or another build of it."""


async def greet(build: str, dask_worker: Worker) -> None:
    late = time.monotonic() + PATIENCE_SECONDS / 2
    await asyncio.to_thread(converse, dask_worker, b"", build, lambda: time.monotonic() > late)


def ebrust(job: bytes, build: str) -> str:
    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    # Dask cannot interrupt a thread, so the job looks for itself whether it is still wanted.
    return converse(worker, job, build, lambda: task.state == "cancelled")


def converse(worker: Worker, job: bytes, build: str, is_unwanted: Callable[[], bool]) -> str:
    program, pipe = os.environ.get("EBRUST_WORKER") or "ebrust", subprocess.PIPE
    who = f"the worker {worker.address}"
    if worker.name not in (None, worker.address):
        who = f"the worker `{worker.name}` at {worker.address}"
    try:
        process = subprocess.Popen(
            [program, "worker", "--job"], stdin=pipe, stdout=pipe, stderr=pipe
        )
    except OSError as error:
        raise RefusedError(f"{who} cannot run `{program}`: {error.strerror}") from None

    def watch() -> None:
        while process.returncode is None:
            if is_unwanted():
                process.kill()
            time.sleep(POLL_SECONDS)

    threading.Thread(target=watch, daemon=True).start()
    output, log = (part.decode(errors="replace") for part in process.communicate(job))
    greeting, _, reply = output.partition("\n")
    last_words = " ".join(log.split())[-300:]
    was_killed_early = not greeting and process.returncode < 0
    if greeting != build and not was_killed_early:
        found = greeting[:100] or last_words
        raise RefusedError(f"{who} has another version: it says `{found}`, not `{build}`")
    if process.returncode != 0:
        raise RuntimeError(f"ebrust ended with status {process.returncode} on {who}. {last_words}")
    return reply


if __name__ == "__main__":
    asyncio.run(main(json.loads(sys.argv[1])))
