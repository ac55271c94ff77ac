#include <dlfcn.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct account {
  int balance;
  unsigned flags : 3;
};

int total;
unsigned char bytes[300];
const char *name = "5% \"off\"";
struct account *nobody;

static void add(int n) {
  int local = 0; // @enter
  local += n; // @local
  total += local; // @add
}

static void deposit(struct account *account) {
  account->balance += 5; // @deposit
}

static void use_library(const char *path) {
  for (int round = 0; round < 2; round++) {
    void *library = dlopen(path, RTLD_NOW);
    ((int (*)(int))dlsym(library, "plugged"))(round);
    dlclose(library);
    total++; // @unloaded
  }
}

static void wait_for_signals(void) {
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, NULL);
  puts("waiting");
  for (int signal; sigwait(&all, &signal) == 0;) {
    printf("got %d\n", signal); // @signalled
  }
}

static void add_all(void) {
  for (int i = 1; i <= 10; i++) add(i);
}

int main(int argc, char **argv) {
  struct account *account = calloc(1, sizeof *account); // @first
  if (argc > 1) strcmp(argv[1], "wait") ? use_library(argv[1]) : wait_for_signals();
  // @comment
  add_all(); // @all
  deposit(account); // @after
  deposit(account);
  account->flags = 5;
  bytes[250] = 0xab; // @bytes
  bytes[1] = 0xcd;
  bytes[0] = 0xef;
  return 0; // @last
}
