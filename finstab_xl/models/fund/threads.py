"""Chunks made on several threads and handed back in order, so their number cannot change a result."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor

from finstab_xl.models.fund.sampling import Chunk, PlainRound, TiltedRound

_MEMORY = 320 * 2**20


def cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def chunks_of(
    batch: PlainRound | TiltedRound, workers: int, report: Callable[[float], None]
) -> Iterator[Chunk]:
    """A round's chunks of draws, in order.

    `report` gets the share of the round that is done, on the calling thread, and may raise.
    """
    workers = min(workers, _MEMORY // batch.chunk_bytes, batch.chunks)
    if workers <= 1:
        for index in range(batch.chunks):
            yield batch.chunk(index)
            report((index + 1) / batch.chunks)
        return
    pool = ThreadPoolExecutor(workers, thread_name_prefix="finstab-fund")
    try:
        pending: deque[Future[Chunk]] = deque()
        for index in range(batch.chunks):
            while len(pending) < 2 * workers and index + len(pending) < batch.chunks:
                pending.append(pool.submit(batch.chunk, index + len(pending)))
            yield pending.popleft().result()
            report((index + 1) / batch.chunks)
    finally:
        pool.shutdown(cancel_futures=True)
