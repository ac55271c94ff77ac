"""An unwinder for `scramble` in scrambled.c."""

import collections

import gdb
import gdb.unwinder

FrameId = collections.namedtuple("FrameId", "sp pc")
AFTER_CALL = 7


class Unscrambler(gdb.unwinder.Unwinder):
    def __call__(self, pending):
        pc, sp = pending.read_register("rip"), pending.read_register("rsp")
        if int(pc) != int(gdb.parse_and_eval("(long) &scramble")) + AFTER_CALL:
            return None
        stored = (sp + 8).cast(gdb.lookup_type("long").pointer()).dereference()
        caller = pending.create_unwind_info(FrameId(sp + 16, pc))
        caller.add_saved_register("rip", ~stored)
        caller.add_saved_register("rsp", sp + 16)
        caller.add_saved_register("rbp", pending.read_register("rbp"))
        return caller


gdb.unwinder.register_unwinder(None, Unscrambler("unscrambler"))
