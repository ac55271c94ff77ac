"""Runs the user's frame filters.

MI can run them too, but one that throws fails the whole listing, and variables come as text that cannot be opened.
"""

import collections
import itertools

import gdb
import gdb.frames
from gdb.FrameDecorator import FrameDecorator
from gdb.FrameIterator import FrameIterator
from giantword_bridge import OutOfTime, expression_for, time_limit, to_item

SECONDS_FOR_A_FRAME = 3.0

Entry = collections.namedtuple("Entry", "decorator frame is_elided")

last_used = None


def attempt(work, otherwise=None):
    """The adapter passes each distinct traceback on once."""
    try:
        # Once slow, these filters get less time. A mended one starts afresh.
        with time_limit(repr(last_used), SECONDS_FOR_A_FRAME):
            return work()
    except OutOfTime:
        gdb.write("Python Exception in a frame filter: it took too long, and was stopped\n", gdb.STDERR)
    except Exception:
        # It is slow to import, and seldom needed.
        import traceback

        traceback.print_exc(chain=False)
    return otherwise


def enabled_filters():
    return [each for each in gdb.frames.return_list("all") if getattr(each, "enabled", False)]


def stack_shapers():
    """Whatever decides how the stack looks, though the program has not moved."""
    owners = [gdb, gdb.current_progspace(), *gdb.objfiles()]
    unwinders = [id(each) for owner in owners for each in owner.frame_unwinders if each.enabled]
    return unwinders, [(id(each), getattr(each, "priority", 0)) for each in enabled_filters()]


def has_stack_changed():
    return last_used is not None and last_used != stack_shapers()


def flattened(decorators, is_elided=False):
    for decorator in decorators:
        yield Entry(decorator, decorator.inferior_frame(), is_elided)
        yield from flattened(getattr(decorator, "elided", lambda: None)() or (), True)


def entries():
    """In the order of `backtrace`, and only as far as asked. From where a filter fails, the plain frames follow."""

    def filtered():
        yield from flattened(gdb.frames.execute_frame_filters(gdb.newest_frame(), 0, -1))

    failed, oldest, source = object(), None, filtered()
    while True:
        entry = attempt(lambda: next(source, None), failed)
        if entry is None:
            return
        if entry is failed:
            break
        if oldest is None or entry.frame.level() > oldest.level():
            oldest = entry.frame
        yield entry
    for frame in FrameIterator(gdb.newest_frame() if oldest is None else oldest.older()):
        yield Entry(FrameDecorator(frame), frame, False)


def decoration(entry, method, convert):
    """What a decorator says, where that is not what GDB would say without it."""

    def ask():
        plain = getattr(FrameDecorator(entry.frame), method)
        said = getattr(entry.decorator, method, plain)()
        return None if said is None or said == plain() else convert(said)

    is_untouched = type(entry.decorator) is FrameDecorator and list(vars(entry.decorator).values()) == [entry.frame]
    return None if is_untouched else attempt(ask)


def list_frames(start, count):
    global last_used
    last_used = stack_shapers()
    if not enabled_filters():
        return None
    return [
        {
            "level": entry.frame.level(),
            "isElided": entry.is_elided,
            "name": decoration(entry, "function", lambda name: hex(name) if isinstance(name, int) else str(name)),
            "address": decoration(entry, "address", lambda address: hex(int(address))),
            "path": decoration(entry, "filename", str),
            "line": decoration(entry, "line", int),
        }
        for entry in itertools.islice(entries(), start, None if count is None else start + count)
    ]


def variables_of(decorator):
    lists = [getattr(decorator, method, lambda: None)() or () for method in ("frame_args", "frame_locals")]
    return [(each.symbol(), getattr(each, "value", lambda: None)()) for each in itertools.chain(*lists)]


def list_variables(position, level, text_limit):
    """None where they are just the frame's own."""
    entry = next(itertools.islice(entries(), position, None), None) if enabled_filters() else None
    if entry is None or entry.frame.level() != level:
        return None

    def describe():
        variables, plain = variables_of(entry.decorator), variables_of(FrameDecorator(entry.frame))
        names = [str(symbol) for symbol, _ in variables]
        if all(value is None for _, value in variables) and names == [str(symbol) for symbol, _ in plain]:
            return None
        return [dict(item_for(symbol, value), name=str(symbol)) for symbol, value in variables]

    def item_for(symbol, value):
        if value is not None:
            return to_item(value, text_limit)
        if isinstance(symbol, str):
            return {"expression": symbol}
        # Its name will do, unless an inner variable hides it.
        visible = gdb.lookup_symbol(symbol.name, entry.frame.block())[0]
        is_visible = visible is not None and visible.line == symbol.line
        return {"expression": symbol.name if is_visible else expression_for(symbol.value(entry.frame))}

    return attempt(describe)
