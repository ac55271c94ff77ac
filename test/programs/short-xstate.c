// Writes a child's vector registers as a GDB that knows only the start of the XSAVE area does.
#include <elf.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/ptrace.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

enum { XMM0 = 160, FEATURES_IN_USE = 512, SSE = 2, KNOWN = 576 };

long marker = -1;

int main(void) {
  pid_t child = fork();
  if (child == 0) {
    ptrace(PTRACE_TRACEME, 0, 0, 0);
    return raise(SIGSTOP);
  }
  waitpid(child, 0, 0);
  char area[KNOWN];
  struct iovec start = {area, sizeof area};
  ptrace(PTRACE_GETREGSET, child, NT_X86_XSTATE, &start);
  strcpy(area + XMM0, "written");
  area[FEATURES_IN_USE] |= SSE;
  int is_refused = ptrace(PTRACE_SETREGSET, child, NT_X86_XSTATE, &start) != 0;
  memset(area, 0, sizeof area);
  ptrace(PTRACE_GETREGSET, child, NT_X86_XSTATE, &start);
  puts(is_refused ? "refused" : area + XMM0);

  // Only errno tells a word of -1 from a failure.
  long word = ptrace(PTRACE_PEEKDATA, child, &marker, 0);
  printf("%ld %d\n", word, errno);
  word = ptrace(PTRACE_PEEKDATA, child, 0, 0);
  printf("%ld %d\n", word, errno != 0);
  return kill(child, SIGKILL);
}
