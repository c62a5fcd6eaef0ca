"""Threads for work that needs little Python: kernels and polars. There are as many as polars has, which --jobs sets."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

import polars as pl

Result = TypeVar("Result")


def in_order(jobs: Iterable[Callable[[], Result]], ahead: int = 0) -> Iterator[Result]:
    """The results of the jobs. Only a few are asked for ahead of their turn, so a stream stays a stream."""
    count = pl.thread_pool_size()
    if count == 1:
        yield from (job() for job in jobs)
        return
    waiting: deque[Future[Result]] = deque()
    pool = ThreadPoolExecutor(count + 1)  # one of them is usually waiting for Python
    try:
        for job in jobs:
            waiting.append(pool.submit(job))
            while waiting and (len(waiting) > count + 1 + ahead or waiting[0].done()):
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def progress(unit: str) -> Any:
    """A progress bar with a rate. It shows on a terminal only, and only once the work has taken a second."""
    from tqdm import tqdm

    return tqdm(unit=f" {unit}", unit_scale=True, leave=False, disable=None, delay=1)
