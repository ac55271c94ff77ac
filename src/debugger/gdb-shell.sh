#!/bin/sh
# GDB's $SHELL. GDB runs `$SHELL -c COMMAND` both to start the program and for its `shell` command.

# Only the program's environment holds a prelude. It moves to the program's terminal and sets its variables.
if [ -n "${GIANTWORD_PRELUDE-}" ]; then
  eval "unset GIANTWORD_PRELUDE; $GIANTWORD_PRELUDE; $2"
  exit
fi

# GDB's standard input and output carry MI, so any other command is kept away from them.
SHELL=$GIANTWORD_USER_SHELL
exec "$SHELL" "$@" </dev/null >&2
