"""Lists frames and their variables. This runs at every step, so what holds for a block is worked out once."""

from __future__ import annotations

import contextlib
import itertools
import re
from collections.abc import Iterator

import gdb

from . import table, values

TYPE_CHECKING = False
if TYPE_CHECKING:
    FrameRow = tuple[str, str | None, str | None, int, str | None]

SPECIAL_FRAMES = {
    gdb.DUMMY_FRAME: "<function called from gdb>",
    gdb.SIGTRAMP_FRAME: "<signal handler called>",
    gdb.ARCH_FRAME: "<cross-architecture call>",
}
NOT_VARIABLES = (gdb.SYMBOL_LOC_UNRESOLVED, gdb.SYMBOL_LOC_COMMON_BLOCK)
# As much as a preview needs, of a variable and of what it points at. The adapter asks for whatever else it wants.
PREVIEW_BYTES = 256
# Variables no further apart than this are read together.
WIDEST_GAP = 64


class Variable:
    def __init__(self, symbol: gdb.Symbol, language: str) -> None:
        assert symbol.type is not None
        self.symbol, self.name, self.is_argument = symbol, symbol.name, symbol.is_argument
        self.type = table.export(symbol.type, language)
        type = symbol.type.strip_typedefs()
        self.size = min(table.size_of(type), PREVIEW_BYTES)
        self.is_reference = type.code in values.REFERENCE_CODES
        # Its place is then just its address.
        self.is_plain = not (
            (type.dynamic and language != "rust")
            or self.is_reference
            or (type.code in table.ARRAY_CODES and (language == "fortran" or not symbol.needs_frame))
        )
        self.pointee_size = pointee_size(type, language)


def pointee_size(type: gdb.Type, language: str) -> int:
    """How much to read behind a pointer. Reading volatile data could change it."""
    if type.code != gdb.TYPE_CODE_PTR and type.code not in values.REFERENCE_CODES:
        return 0
    target = type.target()
    kind = table.kind_of(target)
    if kind in ("void", "function") or table.has_volatile(target):
        return 0
    table.export(target, language)
    return PREVIEW_BYTES // 2 if kind == "character" else min(table.size_of(target), PREVIEW_BYTES)


scopes: dict[tuple[object, ...], tuple[str, list[Variable]]] = {}
callers: dict[int, FrameRow] = {}


def forget(_: object = None) -> None:
    scopes.clear()
    callers.clear()


gdb.events.new_objfile.connect(forget)


def blocks_of(frame: gdb.Frame) -> list[gdb.Block]:
    """From the innermost out to the function's own."""
    try:
        block: gdb.Block | None = frame.block()
    except RuntimeError:
        return []
    blocks: list[gdb.Block] = []
    while block is not None:
        blocks.append(block)
        block = None if block.function else block.superblock
    return blocks


def is_variable(symbol: gdb.Symbol) -> bool:
    if symbol.is_constant and symbol.type is not None:
        type = symbol.type.strip_typedefs()
        return type.code != gdb.TYPE_CODE_ENUM or all(each.name != symbol.name for each in type.fields())
    return (symbol.is_variable or symbol.is_argument) and symbol.addr_class not in NOT_VARIABLES


def scope_of(frame: gdb.Frame) -> tuple[str, list[Variable]]:
    """The language and the variables of the selected frame."""
    blocks = blocks_of(frame)
    key = (gdb.selected_inferior().num, frame.name(), *((each.start, each.end) for each in blocks))
    if key not in scopes:
        language = table.current_language()
        scopes[key] = language, [Variable(each, language) for block in blocks for each in block if is_variable(each)]
    return scopes[key]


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


def list_locals(thread: int, level: int, follows_pointers: bool) -> dict[str, object]:
    """A frame's variables from the innermost block out. The innermost frame's come with what their previews read."""
    with on_thread(thread):
        frame = next(itertools.islice(stack(), level, None), None)
        if frame is None:
            raise gdb.error("There is no frame %d." % level)
        # GDB spells types in the selected frame's language, and takes the length of an array from that frame.
        with selecting(frame):
            listing = Listing(frame, follows_pointers and level == 0)
            table.describe_unsent()
        return {
            "language": listing.language,
            "functionName": frame.name(),
            "variables": listing.rows,
            "own": [block_at(start, end - start) for start, end in merged(listing.own) if level == 0],
            "pointees": [block_at(start, length) for start, length in listing.pointees if start > 0],
        }


class Listing:
    def __init__(self, frame: gdb.Frame, follows_pointers: bool) -> None:
        self.language, variables = scope_of(frame)
        self.follows_pointers = follows_pointers
        self.own: list[tuple[int, int]] = []
        self.pointees: set[tuple[int, int]] = set()
        self.rows = [(each.name, each.is_argument, self.locate(each, frame)) for each in variables]

    def locate(self, variable: Variable, frame: gdb.Frame) -> tuple[int, object]:
        try:
            value = variable.symbol.value(frame)
            pointer = value.address if variable.is_plain else None
            if pointer is None:
                located = values.locate(value, self.language)
            else:
                address = int(pointer)
                located = variable.type, "%x" % address
                self.own.append((address, address + variable.size))
        except (gdb.error, TypeError) as error:
            return variable.type, {"missing": str(error)}
        if variable.pointee_size and self.follows_pointers:
            with contextlib.suppress(gdb.error, TypeError):
                target = value.address if variable.is_reference else value
                self.pointees.add((0 if target is None else int(target), variable.pointee_size))
        return located


def merged(spans: list[tuple[int, int]]) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if runs and start <= runs[-1][1] + WIDEST_GAP:
            runs[-1] = runs[-1][0], max(end, runs[-1][1])
        elif start < end:
            runs.append((start, end))
    return runs


def block_at(start: int, length: int) -> tuple[str, int, str]:
    return "%x" % start, length, values.read("%x" % start, length)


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


def build_of(thread: int, level: int) -> dict[str, object]:
    """What compiled a frame's code and into which file, and where its variables are declared."""
    with on_thread(thread):
        frame = next(itertools.islice(stack(), level, None))
        place = frame.find_sal()
        if place.symtab is None:
            raise gdb.error("The frame has no source.")
        # An inlined function's variables are in an inner block of its caller.
        is_inlined = frame.type() == gdb.INLINE_FRAME
        declarations = [
            {
                "name": each.name,
                "line": each.line,
                "isInner": is_inlined or not block.function,
                "isDynamic": each.type is not None and each.type.dynamic,
            }
            for block in blocks_of(frame)
            for each in block
            if each.is_variable
        ]
        return {
            "producer": place.symtab.producer or "",
            "file": place.symtab.objfile.filename,
            "path": place.symtab.fullname(),
            "line": place.line,
            "declarations": declarations,
        }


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


def type_in_scope(pc: str, name: str) -> tuple[str, int]:
    """The language and the type of what a name means at an address, whether or not the program is there."""
    block = gdb.block_for_pc(int(pc, 16))
    symbol = gdb.lookup_symbol(name, block)[0] if block else None
    if symbol is None or symbol.type is None:
        raise gdb.error('No symbol "%s" in current context.' % name)
    path = gdb.find_pc_line(int(pc, 16)).symtab.filename.lower()
    language = "rust" if path.endswith(".rs") else "fortran" if re.search(r"\.f(\d\d|or)?$", path) else "c++"
    return language, table.export(symbol.type, language)


def file_variables() -> list[str]:
    """The names of the statics and globals that the selected frame's source file defines."""
    block = gdb.selected_frame().block()
    symbols = [each for scope in (block.static_block, block.global_block) for each in scope or () if each.is_variable]
    own = [s for s in symbols if not s.symtab.fullname().startswith(("/usr/include/", "/usr/lib/", "/rustc/"))]
    defined = [each for each in own if each.addr_class != gdb.SYMBOL_LOC_UNRESOLVED]
    return [each.name for each in sorted(defined, key=lambda each: each.line)]
