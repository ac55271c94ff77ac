"""The agent's entry points. The adapter sends a batch of questions, and gets one line of JSON back."""

from __future__ import annotations

import builtins
import json
import os
from collections.abc import Callable

import gdb

from . import callbacks, debug_files, filters, frames, printers, table, values, variables
from .limits import OutOfTime

# protocol.ts gives the arguments and the answer of each.
FUNCTIONS: list[Callable[..., object]] = [
    table.alignment,
    table.describe_type,
    table.has_xmethod,
    table.template_argument,
    table.type_named,
    values.dynamic_type,
    values.element,
    values.evaluate,
    values.is_memory_plain,
    values.is_spelled,
    values.member,
    values.read,
    values.symbol,
    values.target,
    values.text,
    values.variant,
    frames.call_sites,
    frames.stack_pointers,
    frames.thread_stack_pointers,
    frames.top_frames,
    variables.build_of,
    variables.file_variables,
    variables.list_locals,
    variables.type_in_scope,
    printers.count_more,
    printers.list_children,
    printers.run_printer,
    filters.filtered_frames,
    filters.filtered_variables,
    filters.has_stack_changed,
    callbacks.find_callbacks,
    callbacks.set_traps,
    debug_files.defer_debug_files,
    debug_files.read_debug_files,
]
BY_NAME = {each.__name__: each for each in FUNCTIONS}

PUSH_MARK = "giantword:push:5d0c7e "
PUSH_COMMAND = "maintenance giantword-push"

encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
generation = 0
snapshot_thread: int | None = None
snapshot_questions: list[list[object]] = []
# The places of the variables that the last snapshot listed, by the index of the question.
listed: dict[int, object] = {}
# What a printer has done to the program.
changes: list[object] = []
gdb.events.inferior_call.connect(changes.append)
gdb.events.memory_changed.connect(changes.append)


def answer_one(name: object, *arguments: object) -> dict[str, object]:
    try:
        return {"result": BY_NAME[str(name)](*arguments)}
    except OutOfTime:
        return {"error": "its pretty printer took too long"}
    except (gdb.error, gdb.GdbError) as error:
        return {"error": str(error)}
    except Exception as error:
        is_printers = BY_NAME[str(name)].__module__ == printers.__name__
        return {"error": printers.describe_error(error) if is_printers else str(error)}


def answer_all(adapters_generation: int, questions: list[list[object]]) -> list[dict[str, object]]:
    global generation
    if adapters_generation != generation:
        generation = adapters_generation
        table.renew()
        values.has_memory_regions.cache_clear()
        frames.forget()
        variables.forget()
    changes.clear()
    return [answer_one(*question) for question in questions]


def encode_reply(answers: list[dict[str, object]]) -> str:
    table.describe_unsent()
    parts = {"answers": answers, "types": table.descriptions, "hasChanged": bool(changes), "generation": generation}
    text = encode(parts)
    table.descriptions.clear()
    return text


def reply(answers: list[dict[str, object]]) -> None:
    """It starts on a line of its own, since a printer may print too."""
    gdb.write("\n" + encode_reply(answers) + "\n")


def push(text: str) -> None:
    """Writes the MI record itself. GDB would quote it a character at a time, which is a fifth of a push's cost."""
    record = ("~" + encode(PUSH_MARK + text + "\n") + "\n").encode()
    gdb.flush()
    while record:
        written = os.write(1, record)
        record = record[written:]


def answer(adapters_generation: int, questions: list[list[object]]) -> None:
    reply(answer_all(adapters_generation, questions))


def snapshot(adapters_generation: int, thread: int, questions: list[list[object]] | None = None) -> None:
    """Like `answer`, but safe to send before it is known that a stop will hold. By default, asks as it did last."""
    keep_questions(thread, questions)
    reply(answer_again(adapters_generation, stopped_thread() == thread))


def prepare_push(adapters_generation: int, thread: int, questions: list[list[object]]) -> None:
    keep_questions(thread, questions)
    answer(adapters_generation, [])


def keep_questions(thread: int, questions: list[list[object]] | None) -> None:
    global snapshot_thread
    if snapshot_thread is None and not gdb.parameter("non-stop"):
        gdb.events.stop.connect(after_stop)
    snapshot_thread = thread
    if questions is not None:
        snapshot_questions[:] = questions
        listed.clear()


def after_stop(event: gdb.StopEvent) -> None:
    # GDB comes to a posted event once it has run the stop's hooks and commands.
    if type(event) is gdb.StopEvent:
        gdb.post_event(push_snapshot)


def push_snapshot() -> None:
    """Sends a snapshot unasked at the end of a step, which saves the adapter a round trip."""
    # The adapter can report the stop while the answers are worked out. Linux often wakes it on this very core.
    push("")
    os.sched_yield()
    gdb.execute(PUSH_COMMAND)


class Push(gdb.Command):
    """Send Giantword the stack and the variables. It is for Giantword's own use."""

    # GDB frees the values that unwinding makes only at the end of a command, and `python` would compile its line.
    def invoke(self, argument: str, from_tty: bool) -> None:
        answers: list[dict[str, object]] = []
        try:
            answers = answer_again(generation, stopped_thread() == snapshot_thread)
        finally:
            push(encode_reply(answers))


def stopped_thread() -> int | None:
    selected = gdb.selected_thread()
    return selected.global_num if selected is not None and selected.is_stopped() else None


def answer_again(adapters_generation: int, is_wanted: bool) -> list[dict[str, object]]:
    answers = answer_all(adapters_generation, snapshot_questions if is_wanted else [])
    # A step seldom moves a variable, and their list is most of the reply.
    for index, outcome in enumerate(answers):
        result = outcome.get("result")
        if snapshot_questions[index][0] == "list_locals" and isinstance(result, dict):
            if result["variables"] == listed.get(index):
                del result["variables"]
            else:
                listed[index] = result["variables"]
    return answers


Push(PUSH_COMMAND, gdb.COMMAND_MAINTENANCE)
setattr(builtins, "_giantword", answer)
setattr(builtins, "_giantword_snapshot", snapshot)
setattr(builtins, "_giantword_prepare_push", prepare_push)
