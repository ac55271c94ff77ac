// The same few variables, met again and again in other frames and on another thread.
#include <pthread.h>

__attribute__((noinline)) static void touch(void *place) { __asm__ volatile("" : : "r"(place) : "memory"); }

__attribute__((noinline)) static int descend(int depth) {
  int before = depth * 10;
  ALIGNED long pair[2] = {depth, -depth};
  char sized[depth * 40 + 1];
  static int calls;
  touch(&before), touch(pair), touch(sized), touch(&calls); // @touch
  {
    int before = depth + 100;
    touch(&before);
    touch(&depth);
  }
  return depth > 0 ? descend(depth - 1) + before : 0;
}

static void *work(void *result) {
  *(int *)result = descend(2);
  return 0;
}

int main(void) {
  int result = descend(3);
  pthread_t thread;
  pthread_create(&thread, 0, work, &result);
  pthread_join(thread, 0);
  return result == 0;
}
