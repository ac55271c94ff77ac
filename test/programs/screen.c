// Uses its terminal as password prompts and full-screen programs do.
#include <curses.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

int main(int argc, char **argv) {
  if (open("/dev/tty", O_RDWR) < 0) return 1;
  if (argc > 1 && strcmp(argv[1], "prompt") == 0) {
    size_t length = strlen(getpass("Password: "));
    printf("got %zu\n", length);
    return 0;
  }
  if (argc > 1) {
    pid_t parent = getpid();
    if (fork() > 0) return 0;
    while (getppid() == parent) usleep(1000);
    return 0; // @orphan
  }
  initscr();
  cbreak();
  noecho();
  keypad(stdscr, TRUE);
  for (int key = ' ';; key = getch()) {
    clear();
    printw("size=%dx%d key=%s", LINES, COLS, keyname(key));
  }
}
