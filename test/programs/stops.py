import gdb


class Multiple(gdb.Breakpoint):
    """Stops only where n is a multiple of 7."""

    def stop(self):
        return int(gdb.parse_and_eval("n")) % 7 == 0


Multiple("add")
