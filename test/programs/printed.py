import itertools

import gdb


class Printer:
    def __init__(self, value):
        self.value = value


class Ring(Printer):
    def to_string(self):
        return "ring"

    def display_hint(self):
        return "array"

    def children(self):
        return (("item", self.value["items"][i % 8]) for i in range(int(self.value["length"])))


class Table(Printer):
    def display_hint(self):
        return "map"

    def children(self):
        yield from [("k", "one"), ("v", self.value["base"] + 1), ("k", "two"), ("v", self.value["base"] + 2)]


class Label(Printer):
    def display_hint(self):
        return "string"

    def to_string(self):
        return self.value["text"].string(length=int(self.value["length"]))


class Money(Printer):
    def to_string(self):
        print("a printer may print")
        return "$%.2f" % (int(self.value["cents"]) / 100)

    def children(self):
        return [("dollars", int(self.value["cents"]) // 100), ("cents", self.value["cents"])]


class Wrapper(Printer):
    def to_string(self):
        return self.value["inner"]


class Endless(Printer):
    def display_hint(self):
        return "array"

    def children(self):
        return (("n", n) for n in itertools.count())


class Looping(Printer):
    def to_string(self):
        while True:
            pass


class Throwing(Printer):
    def to_string(self):
        raise ValueError("no such mood")


class Calling(Printer):
    def to_string(self):
        return gdb.parse_and_eval("bump()")


class Celsius(Printer):
    def to_string(self):
        return "%d°C" % int(self.value)


PRINTERS = {each.__name__.lower(): each for each in Printer.__subclasses__()}
gdb.pretty_printers.append(lambda value: PRINTERS.get(value.type.name, lambda _: None)(value))
