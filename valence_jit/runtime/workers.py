"""Threads for work that needs little Python: kernels and polars. There are as many as polars has, which --jobs sets."""

import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import polars as pl

Result = TypeVar("Result")


def in_order(jobs: Iterable[Callable[[], Result]], ahead: int = 0, spare: int = 1) -> Generator[Result, None, None]:
    """The results of the jobs. Only a few are asked for ahead of their turn, so a stream stays a stream.

    A `spare` thread keeps a core busy while another waits for Python.
    """
    count = pl.thread_pool_size()
    if count == 1:
        yield from (job() for job in jobs)
        return
    waiting: deque[Future[Result]] = deque()
    pool = ThreadPoolExecutor(count + spare)
    try:
        for job in jobs:
            waiting.append(pool.submit(job))
            while waiting and (len(waiting) > count + spare + ahead or waiting[0].done()):
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def progress(results: Iterable[Result], unit: str, size: Callable[[Result], int] = lambda _: 1) -> Iterator[Result]:
    """The same results, with a progress bar and a rate: on a terminal only, and once the work has taken a second."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield from results
        return
    from tqdm import tqdm

    with tqdm(unit=f" {unit}", unit_scale=True, leave=False, delay=1) as bar:
        for result in results:
            bar.update(size(result))
            yield result
