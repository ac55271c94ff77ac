"""GDB extensions that throw, for extended.cpp."""

import gdb
import gdb.types
import gdb.unwinder
import gdb.xmethod
from gdb.FrameDecorator import FrameDecorator


def fail(what):
    raise ValueError("faulty " + what)


class Decorator(FrameDecorator):
    def function(self):
        name = self.inferior_frame().name()
        return fail("decorator") if name == "dispatch" else "[%s]" % name

    def frame_locals(self):
        fail("locals")


class Filter:
    name, priority, enabled = "faulty", 100, True
    fault = "throws"

    def filter(self, frames):
        for frame in frames:
            if Filter.fault == "throws" and frame.inferior_frame().name() == "interpret":
                fail("filter")
            while Filter.fault == "loops":
                pass
            yield Decorator(frame)


class Unwinder(gdb.unwinder.Unwinder):
    def __call__(self, pending):
        fail("unwinder")


class TypePrinter:
    name, enabled = "faulty", True

    def instantiate(self):
        return self

    def recognize(self, type):
        fail("type printer")


class Methods(gdb.xmethod.XMethodMatcher):
    def match(self, owner, method):
        fail("xmethod")


class Function(gdb.Function):
    def invoke(self):
        fail("function")


class Command(gdb.Command):
    def invoke(self, argument, from_tty):
        fail("command")

    def complete(self, text, word):
        fail("completer")


gdb.frame_filters["faulty"] = Filter()
gdb.unwinder.register_unwinder(None, Unwinder("faulty"))
gdb.types.register_type_printer(None, TypePrinter())
gdb.xmethod.register_xmethod_matcher(None, Methods("faulty"))
gdb.events.stop.connect(lambda _: fail("stop handler"))
Function("faulty")
Command("faulty", gdb.COMMAND_USER)
