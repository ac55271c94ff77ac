# Runs GDB at the far end of a pipe, with nothing there but a POSIX shell and its usual tools. It arrives on the shell's
# standard input, after assignments to cwd, name, gdb_shell, unlock_pty and variables. "$@" is GDB's command line.
#
# Standard input then carries MI, and lines that start with "!", which are run here. Standard output carries MI, and
# standard error carries what the program prints.

fail() {
  printf '\ngiantword-failed %s\n' "$*"
  exit 1
}

case $cwd in '~' | '~/'*) cwd=$HOME${cwd#?} ;; esac
cd -- "$cwd" 2>/dev/null || fail "The working directory (cwd) $cwd does not exist there."
command -v "$1" >/dev/null || fail "GDB was not found there as \"$1\". Install it, or give its path as debuggerPath."

# A folder in which a script can be run, which /tmp is not on every server.
private=
for parent in "${TMPDIR:-/tmp}" /dev/shm "${HOME:-/}" "$PWD"; do
  mkdir -m 700 "$parent/$name" 2>/dev/null || continue
  private=$parent/$name
  printf %s "$gdb_shell" >"$private/shell" && chmod 700 "$private/shell" && [ -x "$private/shell" ] && break
  rm -rf "$private"
  private=
done
[ "$private" ] || fail 'No folder there can take a temporary script. Set TMPDIR to one that can.'

terminal=
if { command exec 3<>/dev/ptmx; } 2>/dev/null; then
  terminal=$(/bin/sh -c "$unlock_pty" unlock-pty "$1" </dev/null 2>/dev/null)
fi

is_traced() {
  while read -r field value; do
    [ "$field" = TracerPid: ] && [ "$value" != 0 ] && return
  done 2>/dev/null <"/proc/$1/status"
  return 1
}

signal_gdb() {
  { read -r gdb <"$private/pid" && { kill -s "$1" -- "-$gdb" || kill -s "$1" "$gdb"; }; } 2>/dev/null
}

# The launched program's process group.
owned=
signal_owned() {
  [ -z "$owned" ] || kill -s "$1" -- "-$owned" 2>/dev/null
}

# GDB leaves when its input ends. If it is busy, SIGTERM still lets it detach from a process that it attached to.
finish() {
  trap '' USR1
  exec >&-
  signal_owned KILL
  for signal in 0 0 0 0 0 0 0 0 TERM INT INT INT INT INT INT INT INT INT KILL; do
    signal_gdb $signal || break
    sleep 0.1 2>/dev/null || sleep 1
  done
  rm -rf "$private"
  exit
}

serve() {
  trap '' HUP INT PIPE TERM
  trap finish USR1
  /bin/sh -c 'echo $PPID'
  if [ "$terminal" ]; then
    exec 4<>"$terminal"
    # A program that is left running outlives the connection, and must not find its terminal closed.
    { cat; cat >/dev/null 2>&1; } <&3 >&2 2>/dev/null 4>&- &
  fi
  while IFS= read -r line; do
    case $line in
      '!'*) eval "${line#?}" ;;
      *) printf '%s\n' "$line" 2>/dev/null ;;
    esac
  done
  finish
}

run_gdb() {
  trap : HUP INT PIPE TERM
  read -r server
  export GIANTWORD_USER_SHELL="${SHELL:-/bin/sh}" GIANTWORD_USER_LC_ALL="${LC_ALL-}"
  export SHELL="$private/shell" LC_ALL=C.UTF-8
  unset PYTHONUNBUFFERED
  eval "$variables"
  set -- /bin/sh -c 'echo $$ >"$0" && exec "$@"' "$private/pid" "$@"
  # In a process group of its own, an interrupt also reaches the commands that GDB has started.
  if command -v setsid >/dev/null; then set -- setsid "$@"; fi
  "$@" 3>&- 9>&2
  status=$?
  rm -f "$private/pid"
  kill -s USR1 "$server" 2>/dev/null
  return $status
}

printf '\ngiantword-environment\n'
env
printf 'PWD=%s\nGIANTWORD_PRIVATE=%s\nGIANTWORD_TERMINAL=%s\ngiantword-ready\n' "$PWD" "$private" "$terminal"
serve | run_gdb "$@"
exit
