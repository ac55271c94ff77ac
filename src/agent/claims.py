"""Tells which types a pretty printer may claim, so that values of all other types need no call to GDB.

GDB can only ask a printer about a value. So each is shown a stand-in that has nothing but a type: one that turns it
down without looking further would turn down every value of that type.
"""

from __future__ import annotations

import gdb

from .limits import OutOfTime, time_limit

STOCK_MODULES = ("libstdcxx.", "gdb_providers", "gdb_lookup")
NUMBER_CODES = (gdb.TYPE_CODE_INT, gdb.TYPE_CODE_BOOL, gdb.TYPE_CODE_CHAR, gdb.TYPE_CODE_FLT)
SECONDS_FOR_A_LOOKUP = 1.0


class StandIn:
    def __init__(self, type: gdb.Type) -> None:
        self.type = type
        self.was_examined = False

    def examine(self, *_: object) -> None:
        self.was_examined = True
        raise gdb.error("There is no value, only a type.")

    __getattr__ = __getitem__ = __int__ = __index__ = __float__ = __bool__ = __str__ = examine  # pyright: ignore
    __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = __and__ = __add__ = __sub__ = examine  # pyright: ignore
    # `isinstance` reads this.
    __class__ = property(examine)  # pyright: ignore


def is_stock(printer: object) -> bool:
    """Whether a printer, or a function that looks one up, is the C++ or Rust standard library's."""
    return str(getattr(printer, "__module__", "")).startswith(STOCK_MODULES)


def may_claim(lookup: object, type: gdb.Type) -> bool:
    if not callable(lookup) or not getattr(lookup, "enabled", True):
        return False
    stand_in = StandIn(type)
    try:
        with time_limit(id(lookup), SECONDS_FOR_A_LOOKUP):
            if lookup(stand_in) is not None:
                return True
    except (Exception, OutOfTime):
        stand_in.was_examined = True
    # Otherwise one curious printer would cost a call for every number in the program.
    return stand_in.was_examined and type.code not in NUMBER_CODES


def claimant(type: gdb.Type) -> str | None:
    owners = [*gdb.objfiles(), gdb.current_progspace(), gdb]
    lookups = [each for owner in owners for each in getattr(owner, "pretty_printers", ()) if may_claim(each, type)]
    if not lookups:
        return None
    return "stock" if all(is_stock(each) for each in lookups) else "user"
