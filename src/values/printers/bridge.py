"""What MI does not offer of GDB's Python side. The adapter loads this where GDB has Python, and works without it.

MI gives a printer's children no expression, no address and no count, and cannot stop a printer that loops.
"""

import contextlib
import json
import signal
import time

import gdb

STOCK_PRINTERS = ("libstdcxx.", "gdb_providers", "gdb_lookup")
TIME_LIMIT = 1.0
COUNTING_TIME = 0.3
LARGEST_BATCH = 200000
# A type that has used up its time once gets this share of it from then on, so that stepping stays quick.
SLOW_SHARE = 0.05

slow_types = set()
kept = {}
next_handle = 0


def keep(item):
    """Returns a number for the item, which lasts until the next stop."""
    global next_handle
    next_handle += 1
    kept[next_handle] = item
    return next_handle


def kept_item(handle):
    if handle not in kept:
        raise gdb.GdbError("This value belonged to an earlier stop.")
    return kept[handle]


class KeptValue(gdb.Function):
    """A value that Giantword holds for the present stop."""

    def invoke(self, handle):
        return kept_item(int(handle))


KeptValue("_giantword")
gdb.events.stop.connect(lambda _: kept.clear())


def expression_for(value):
    """By address where GDB can parse the type's name, since that also works in a watch at a later stop."""
    with contextlib.suppress(gdb.error, TypeError):
        expression = "*(%s *)%#x" % (value.type, int(value.address))
        if value.type.code == gdb.TYPE_CODE_STRUCT or gdb.parse_and_eval(expression) == value:
            if gdb.parse_and_eval(expression).type == value.type:
                return expression
    return "$_giantword(%d)" % keep(value)


class OutOfTime(BaseException):
    pass


@contextlib.contextmanager
def time_limit(type_name, seconds=TIME_LIMIT):
    """GDB swallows what a nested printer raises, so the alarm repeats, and is raised again at the end."""
    alarms = []

    def ring(*_):
        alarms.append(True)
        raise OutOfTime()

    previous = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, seconds * (SLOW_SHARE if type_name in slow_types else 1), 0.02)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
        if alarms:
            slow_types.add(type_name)
            raise OutOfTime()


def to_item(result, text_limit):
    """Whatever a printer may return or yield."""
    if type(result).__name__ == "LazyString":
        unit = result.type.strip_typedefs().target().sizeof
        return {"address": hex(result.address), "length": result.length, "unit": unit}
    if isinstance(result, gdb.Value):
        return {"expression": expression_for(result)}
    text = "" if result is None else str(result).lower() if isinstance(result, bool) else str(result)
    return {"text": text[:text_limit], "length": len(text), "isString": isinstance(result, str)}


class Children:
    """A printer's children, produced once each and only as far as needed."""

    def __init__(self, printer, type_name):
        self.printer = printer
        self.type_name = type_name
        self.known = []
        self.rest = iter(printer.children())
        self.problem = None
        self.total = printer.num_children() if hasattr(printer, "num_children") else None

    def produce(self, wanted, seconds):
        deadline = time.monotonic() + seconds
        try:
            while len(self.known) < wanted and time.monotonic() < deadline and not self.problem:
                self.known.append(next(self.rest))
        except StopIteration:
            self.total = len(self.known)
        except Exception as error:
            self.problem = describe_error(error)

    def count(self):
        if self.total is None:
            share = SLOW_SHARE if self.type_name in slow_types else 1
            self.produce(len(self.known) + LARGEST_BATCH, COUNTING_TIME * share)
        is_complete = self.total is not None
        return {"count": self.total if is_complete else len(self.known), "isComplete": is_complete, "problem": self.problem}

    def page(self, start, count):
        if hasattr(self.printer, "child") and self.total is not None:
            return [self.printer.child(index) for index in range(start, start + count)]
        self.produce(start + count, float("inf"))
        return self.known[start : start + count]


def describe_error(error):
    return "its pretty printer failed: %s: %s" % (type(error).__name__, error)


def run_printer(expression, type_name, skip_stock, text_limit):
    value = gdb.parse_and_eval(expression)
    if value.type.code in (gdb.TYPE_CODE_REF, gdb.TYPE_CODE_RVALUE_REF):
        value = value.referenced_value()
    with time_limit(type_name):
        try:
            printer = None if value.is_optimized_out and value.address is None else gdb.default_visualizer(value)
        except Exception:
            if skip_stock:
                return None
            raise
        if printer is None or (skip_stock and type(printer).__module__.startswith(STOCK_PRINTERS)):
            return None
        hint = printer.display_hint() if hasattr(printer, "display_hint") else None
        summary = printer.to_string() if hasattr(printer, "to_string") else None
        printed = {"hint": hint, "summary": to_item(summary, text_limit)}
        if hasattr(printer, "children"):
            children = Children(printer, type_name)
            printed["children"] = dict(children.count(), handle=keep(children))
        return printed


def count_more(handle):
    children = kept_item(handle)
    with time_limit(children.type_name):
        return dict(children.count(), handle=handle)


def list_children(handle, start, count, text_limit):
    children = kept_item(handle)
    with time_limit(children.type_name, 10 * TIME_LIMIT):
        return [dict(to_item(child, text_limit), name=name) for name, child in children.page(start, count)]


def run_command(command, type_name):
    with time_limit(type_name):
        return gdb.execute(command, to_string=True)


def pointer_to_template_argument(container, pointer):
    element = gdb.parse_and_eval(container).type.strip_typedefs().template_argument(0)
    return expression_for(gdb.parse_and_eval(pointer).cast(element.pointer()))


def shadowed_variable(name, depth):
    frame = gdb.selected_frame()
    block, found = frame.block(), []
    while len(found) <= depth:
        found += [each for each in block if each.name == name and (each.is_variable or each.is_argument)]
        block = block.superblock
    return expression_for(found[depth].value(frame))


def file_variables():
    block = gdb.selected_frame().block()
    symbols = [each for scope in (block.static_block, block.global_block) for each in scope if each.is_variable]
    own = [each for each in symbols if not each.symtab.fullname().startswith(("/usr/include/", "/usr/lib/", "/rustc/"))]
    return [each.name for each in sorted(own, key=lambda each: each.line) if each.addr_class != gdb.SYMBOL_LOC_UNRESOLVED]


def answer(function, arguments):
    """The one entry point. The answer has a line of its own, since a printer may print too."""
    try:
        reply = {"result": globals()[function](*json.loads(arguments))}
    except OutOfTime:
        reply = {"error": "its pretty printer took too long"}
    except gdb.error as error:
        reply = {"error": str(error)}
    except Exception as error:
        reply = {"error": describe_error(error)}
    gdb.write("\n%s\n" % json.dumps(reply))
