"""Time limits for the user's Python, which GDB itself cannot stop."""

from __future__ import annotations

import contextlib
import signal
from collections.abc import Hashable, Iterator

# Code that has used up its time once gets this share of it from then on, so that stepping stays quick.
SLOW_SHARE = 0.05

slow: set[Hashable] = set()


class OutOfTime(BaseException):
    def __str__(self) -> str:
        return "it took too long, and was stopped"


def allowance(culprit: Hashable, seconds: float) -> float:
    return seconds * (SLOW_SHARE if culprit in slow else 1)


@contextlib.contextmanager
def time_limit(culprit: Hashable, seconds: float) -> Iterator[None]:
    """GDB swallows what a nested printer raises, so the alarm repeats, and is raised again at the end."""
    alarms: list[bool] = []

    def ring(*_: object) -> None:
        alarms.append(True)
        raise OutOfTime()

    previous = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, allowance(culprit, seconds), 0.02)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
        if alarms:
            slow.add(culprit)
            raise OutOfTime()
