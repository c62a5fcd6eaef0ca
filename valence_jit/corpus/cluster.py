"""Run a task for each file on a Dask cluster. Dask reruns the tasks of a worker that dies."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from typing import TypeVar

from valence_jit.errors import InputError
from valence_jit.tables import workers

Result = TypeVar("Result")


def results(address: str, task: Callable[[str], Result], paths: list[str]) -> Iterator[Result]:
    """The result for each file, in order. Each is dropped from the cluster once it has been fetched."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask; install valence-jit[cluster] here and on the workers") from None
    try:
        client = distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{address}: cannot reach a Dask scheduler ({error}); check the address") from None
    with client:
        waiting = deque(client.map(task, paths, key=f"valence-{client.id}", pure=False))
        for path in workers.progress(paths, "files"):
            try:
                yield waiting.popleft().result()
            except (distributed.KilledWorker, CancelledError, ImportError, OSError) as error:
                raise InputError(
                    f"{path}: the cluster could not parse it ({type(error).__name__}); see the workers' logs"
                ) from None
