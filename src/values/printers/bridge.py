"""What MI does not offer of GDB's Python side. The adapter loads this where GDB has Python, and works without it.

MI gives a printer's children no expression, no address and no count, and cannot stop a printer that loops.
"""

import builtins
import contextlib
import itertools
import json
import signal
import sys
import time

import gdb

STOCK_PRINTERS = ("libstdcxx.", "gdb_providers", "gdb_lookup")
INTEGER_CODES = (gdb.TYPE_CODE_INT, gdb.TYPE_CODE_BOOL, gdb.TYPE_CODE_ENUM)
NUMBER_CODES = (*INTEGER_CODES, gdb.TYPE_CODE_CHAR, gdb.TYPE_CODE_FLT)
TIME_LIMIT = 1.0
COUNTING_TIME = 0.3
LARGEST_BATCH = 200000
# A type that has used up its time once gets this share of it from then on, so that stepping stays quick.
SLOW_SHARE = 0.05
# GDB cannot delete a convenience variable and finds one by a linear search, so past this many, names are used again.
MOST_VARIABLES = 5000

slow_types = set()
open_children = {}
handles = itertools.count(1)
variables = []
variables_made = 0


def end_stop(_):
    global variables_made
    open_children.clear()
    while variables:
        gdb.set_convenience_variable(variables.pop(), None)
    if variables_made > MOST_VARIABLES:
        variables_made = 0


gdb.events.stop.connect(end_stop)


def in_variable(value):
    global variables_made
    variables_made += 1
    variables.append("_giantword_value%d" % variables_made)
    gdb.set_convenience_variable(variables[-1], value)
    return "$" + variables[-1]


def expression_for(value):
    """By address where GDB can parse the type's name, since that also works in a watch at a later stop."""
    if value.type.code in (gdb.TYPE_CODE_REF, gdb.TYPE_CODE_RVALUE_REF):
        value = value.referenced_value()
    # A bit field has the address of the word around it.
    if value.address is None or (value.type.strip_typedefs().code in INTEGER_CODES and value.address.dereference() != value):
        return in_variable(value)
    for spelling in ("*({0} *){1:#x}", "*({1:#x} as *mut {0})"):
        with contextlib.suppress(gdb.error):
            expression = spelling.format(value.type, int(value.address))
            if gdb.parse_and_eval(expression).type == value.type:
                return expression
    return "*" + in_variable(value.address)


class OutOfTime(BaseException):
    def __str__(self):
        return "it took too long, and was stopped"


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
        self.handle = next(handles)
        open_children[self.handle] = self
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
        count = self.total if is_complete else len(self.known)
        return {"handle": self.handle, "count": count, "isComplete": is_complete, "problem": self.problem}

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
        is_stock = type(printer).__module__.startswith(STOCK_PRINTERS)
        if printer is None or (skip_stock and is_stock):
            return None
        hint = printer.display_hint() if hasattr(printer, "display_hint") else None
        summary = printer.to_string() if hasattr(printer, "to_string") else None
        printed = {"hint": hint, "isStock": is_stock, "summary": to_item(summary, text_limit)}
        if hasattr(printer, "children"):
            printed["children"] = Children(printer, type_name).count()
        return printed


def count_more(handle):
    children = open_children[handle]
    with time_limit(children.type_name):
        return children.count()


def list_children(handle, start, count, text_limit):
    children = open_children[handle]
    with time_limit(children.type_name, 10 * TIME_LIMIT):
        return [dict(to_item(child, text_limit), name=name) for name, child in children.page(start, count)]


def run_command(command, type_name):
    with time_limit(type_name):
        return gdb.execute(command, to_string=True)


def pointer_to_template_argument(container, pointer):
    element = gdb.parse_and_eval(container).type.strip_typedefs().template_argument(0)
    return expression_for(gdb.parse_and_eval(pointer).cast(element.pointer()))


def variables_in_scope(frame):
    """The innermost of each name."""
    block, found = frame.block(), {}
    while block is not None:
        for each in block:
            if each.is_variable or each.is_argument:
                found.setdefault(each.name, each)
        block = block.superblock if block.function is None else None
    return found


def measure(value):
    """Its type's name, its address if it has one, and its text if it is a number that no printer takes."""
    declared = value.type
    code = declared.code
    is_named = code in (gdb.TYPE_CODE_TYPEDEF, gdb.TYPE_CODE_ENUM)
    if is_named:
        code = declared.strip_typedefs().code
    if code in (gdb.TYPE_CODE_REF, gdb.TYPE_CODE_RVALUE_REF):
        value = value.referenced_value()
    is_plain = code in NUMBER_CODES and not (is_named and gdb.default_visualizer(value))
    address = None if value.address is None else hex(int(value.address))
    return str(declared), address, value.format_string(raw=True) if is_plain else None


def measure_locals():
    """It leaves out any that gives trouble. The adapter then asks for that one by itself, and reports what is wrong."""
    frame, measured = gdb.selected_frame(), []
    with contextlib.suppress(RuntimeError), time_limit(frame.name()):
        for name, symbol in variables_in_scope(frame).items():
            try:
                measured.append((name, *measure(symbol.value(frame))))
            except Exception:
                pass
    return measured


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
    defined = [each for each in own if each.addr_class != gdb.SYMBOL_LOC_UNRESOLVED]
    return [each.name for each in sorted(defined, key=lambda each: each.line)]


def answer(name, *arguments):
    """The one entry point. The answer has a line of its own, since a printer may print too."""
    module, function = name.split(".")
    try:
        reply = {"result": getattr(sys.modules["giantword_" + module], function)(*arguments)}
    except OutOfTime:
        reply = {"error": "its pretty printer took too long"}
    except gdb.error as error:
        reply = {"error": str(error)}
    except Exception as error:
        reply = {"error": describe_error(error)}
    gdb.write("\n%s\n" % json.dumps(reply, separators=(",", ":")))


builtins._giantword = answer
