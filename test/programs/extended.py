"""One of each kind of GDB extension, for extended.cpp."""

import os

import gdb
import gdb.types
import gdb.xmethod
from gdb.FrameDecorator import FrameDecorator

SCRIPT = os.path.join(os.path.dirname(os.path.abspath(__file__)), "extended.toy")


class Named:
    def __init__(self, name, content):
        self.name, self.content = name, content

    def symbol(self):
        return self.name

    def value(self):
        return self.content


class ScriptFrame(FrameDecorator):
    """A call of `interpret`, as the function of the script that it runs."""

    def function(self):
        return "toy:" + self.inferior_frame().read_var("script").string()

    def filename(self):
        return SCRIPT

    def line(self):
        return int(self.inferior_frame().read_var("line"))

    def frame_args(self):
        return [Named("whom", "world")]

    def frame_locals(self):
        doubled = self.inferior_frame().read_var("in_interpret") * 2
        return [*super().frame_locals(), Named("doubled", doubled), Named("answer", 42)]


class Startup(FrameDecorator):
    """A second frame for the one call of `main`."""

    def function(self):
        return "toy:startup"

    def frame_args(self):
        return None

    def frame_locals(self):
        return [Named("phase", 1)]


class Eliding(FrameDecorator):
    def __init__(self, base, inner):
        super().__init__(base)
        self.inner = inner

    def elided(self):
        return self.inner


class ToyFilter:
    """Folds `dispatch` into `interpret`, drops `hidden`, and makes two frames of `main`."""

    name, priority, enabled = "toy", 100, True
    frames_seen = 0

    def filter(self, frames):
        waiting = []
        for frame in frames:
            ToyFilter.frames_seen += 1
            name = frame.inferior_frame().name()
            if name == "dispatch":
                waiting.append(frame)
            elif name == "interpret":
                yield Eliding(ScriptFrame(frame), waiting)
                waiting = []
            elif name == "main":
                yield Startup(frame)
                yield frame
            elif name != "hidden":
                yield frame


gdb.frame_filters["toy"] = ToyFilter()


class StackWorker(gdb.xmethod.XMethodWorker):
    def __init__(self, arguments, compute):
        self.arguments, self.compute = arguments, compute

    def get_arg_types(self):
        return self.arguments

    def get_result_type(self, *_):
        return gdb.lookup_type("int")

    def __call__(self, *arguments):
        return self.compute(*arguments)


class UntypedWorker(StackWorker):
    """GDB lets a worker leave its result's type unsaid."""

    def __getattribute__(self, name):
        if name == "get_result_type":
            raise AttributeError(name)
        return super().__getattribute__(name)


class StackMethods(gdb.xmethod.XMethodMatcher):
    def match(self, owner, method):
        if owner.tag == "Stack<int>" and method == "size":
            return StackWorker(None, lambda stack: stack["used"])
        if owner.tag == "Stack<int>" and method == "bottom":
            return UntypedWorker(None, lambda stack: stack["items"][0])
        if owner.tag == "Stack<int>" and method == "operator[]":
            return StackWorker(gdb.lookup_type("int"), lambda stack, index: stack["items"][index])
        return None


gdb.xmethod.register_xmethod_matcher(None, StackMethods("stack"))


class ShortNames:
    name, enabled = "short", True

    def instantiate(self):
        return self

    def recognize(self, type):
        return {"Stack<int>": "a stack", "Stack<double>": "a stack", "Ticket": "a ticket"}.get(type.tag)


gdb.types.register_type_printer(None, ShortNames())


class Twice(gdb.Function):
    calls = 0

    def invoke(self, number):
        Twice.calls += 1
        return number * 2


class Lookup(gdb.Function):
    def invoke(self, name):
        return gdb.selected_frame().read_var(name.string())


class Caller(gdb.Function):
    def invoke(self):
        return gdb.selected_frame().older().name()


Twice("twice")
Lookup("lookup")
Caller("caller")


class Greet(gdb.Command):
    def invoke(self, whom, from_tty):
        print("Hello, %s, from %s." % (whom, gdb.selected_frame().name()))

    def complete(self, text, word):
        return [each for each in ("world", "wombat", "moon") if each.startswith(word or "")]


Greet("toy-greet", gdb.COMMAND_USER)
