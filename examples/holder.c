// A session is closed, but something still points at it. Stop on the free,
// then right-click session and choose "What Points Here?".
#include <stdio.h>
#include <stdlib.h>

struct session {
  int id;
  char user[36];
};

struct timer {
  long deadline;
  struct session *session;
};

static struct session *sessions[4];
static struct timer *idle_timer;

static void open_session(int id, const char *user) {
  struct session *session = calloc(1, sizeof *session);
  session->id = id;
  snprintf(session->user, sizeof session->user, "%s", user);
  sessions[id] = session;
}

static void start_timer(int id) {
  idle_timer = malloc(sizeof *idle_timer);
  *idle_timer = (struct timer){60, sessions[id]};
}

static void close_session(int id) {
  struct session *session = sessions[id];
  sessions[id] = NULL;
  free(session);
}

int main(void) {
  open_session(1, "guest");
  open_session(2, "admin");
  start_timer(2);
  close_session(2);
  printf("session %d timed out\n", idle_timer->session->id);
  return 0;
}
