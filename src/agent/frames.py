"""Walks the stacks of threads, and describes their frames."""

from __future__ import annotations

import contextlib
import itertools
import re
from collections.abc import Iterator

import gdb

from . import values

TYPE_CHECKING = False
if TYPE_CHECKING:
    FrameRow = tuple[str, str | None, str | None, int, str | None]

SPECIAL_FRAMES = {
    gdb.DUMMY_FRAME: "<function called from gdb>",
    gdb.SIGTRAMP_FRAME: "<signal handler called>",
    gdb.ARCH_FRAME: "<cross-architecture call>",
}

callers: dict[int, FrameRow] = {}


def forget(_: object = None) -> None:
    callers.clear()


gdb.events.new_objfile.connect(forget)


@contextlib.contextmanager
def selecting(frame: gdb.Frame) -> Iterator[None]:
    selected = gdb.selected_frame()
    frame.select()
    try:
        yield
    finally:
        selected.select()


@contextlib.contextmanager
def on_thread(number: int) -> Iterator[None]:
    selected = gdb.selected_thread()
    if selected.global_num == number:
        yield
        return
    frame = gdb.selected_frame()
    try:
        next(each for each in stopped_threads() if each.global_num == number).switch()
        yield
    except StopIteration:
        raise gdb.error("Thread %d is not stopped." % number) from None
    finally:
        selected.switch()
        frame.select()


def stopped_threads() -> list[gdb.InferiorThread]:
    return [each for each in gdb.selected_inferior().threads() if each.is_stopped()]


def stack() -> Iterator[gdb.Frame]:
    frame: gdb.Frame | None = gdb.newest_frame()
    with contextlib.suppress(gdb.error):
        while frame is not None:
            yield frame
            frame = frame.older()


def frame_at(level: int) -> gdb.Frame:
    frame = next(itertools.islice(stack(), level, None), None)
    if frame is None:
        raise gdb.error("There is no frame %d." % level)
    return frame


def top_frames(thread: int, count: int) -> list[FrameRow]:
    """The address, function, file, line and library of each, as `-stack-list-frames` gives them."""
    with on_thread(thread):
        if len(gdb.inferiors()) > 1:
            callers.clear()
        return [describe_frame(frame) for frame in itertools.islice(stack(), count)]


def describe_frame(frame: gdb.Frame) -> FrameRow:
    pc, kind = frame.pc(), frame.type()
    newer = frame.newer()
    # A caller's row follows from its return address, unless it shares that with inlined code.
    is_plain = kind == gdb.NORMAL_FRAME and newer is not None and newer.type() == gdb.NORMAL_FRAME
    if is_plain and pc in callers:
        return callers[pc]
    place, special = frame.find_sal(), SPECIAL_FRAMES.get(kind)
    name, file = special or frame.name(), None if special else place.symtab
    library = None if special or (name and file) else gdb.solib_name(pc)
    row = "%x" % pc, name, file.fullname() if file else None, place.line, library
    if is_plain:
        callers[pc] = row
    return row


def stack_pointer(frame: gdb.Frame) -> str | None:
    try:
        register = frame.read_register("sp")
        # On some targets its type is signed.
        return "%x" % (int(register) % 2 ** (8 * register.type.sizeof))
    except (gdb.error, ValueError):
        return None


def stack_pointers(thread: int, start: int, count: int) -> list[str | None]:
    with on_thread(thread):
        return [stack_pointer(frame) for frame in itertools.islice(stack(), start, start + count)]


def thread_stack_pointers() -> list[tuple[int, str | None]]:
    pointers: list[tuple[int, str | None]] = []
    with selecting(gdb.selected_frame()):
        selected = gdb.selected_thread()
        for thread in stopped_threads():
            with contextlib.suppress(gdb.error):
                thread.switch()
                pointers.append((thread.global_num, stack_pointer(gdb.newest_frame())))
        selected.switch()
    return pointers


def call_sites(pc: str) -> list[tuple[str | None, str | None, int]]:
    """The function, file and line of an address, and then of each call that was inlined there."""
    place = gdb.find_pc_line(int(pc, 16))
    file, line = place.symtab, place.line
    sites: list[tuple[str | None, str | None, int]] = []
    block = gdb.block_for_pc(int(pc, 16)) if file else None
    while block is not None:
        function = block.function
        if function is not None:
            sites.append((function.print_name, file.fullname() if file else None, line))
            # For inlined code, GDB gives the place of its call.
            file, line = function.symtab, function.line
        block = block.superblock
    return sites or [(re.sub(r"\+\d+$", "", values.symbol(pc)) or None, file.fullname() if file else None, line)]
