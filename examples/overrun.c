// A guest becomes an administrator. Stop on the strcpy,
// inspect name, and step over the line.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct account {
  char is_admin;
  int id;
  const char *home;
  char *name;
};

static void set_name(struct account *who, char *text) {
  char *name = who->name;
  int length = strlen(text);
  strcpy(name, text);
  printf("renamed, %d characters\n", length);
}

int main(void) {
  char *name = calloc(1, 24);
  struct account *guest = malloc(sizeof *guest);
  *guest = (struct account){0, 1001, "/home/guest", name};

  set_name(guest, "a rather long name for a visitor!");
  puts(guest->is_admin ? "administrator" : "guest");
  return 0;
}
