#include <pthread.h>

struct account {
    int id;
    char name[20];
    long balance;
};

__thread struct account account = {1, "first"};
static __thread long counters[16];

static void *work(void *of_main) {
    static __thread char scratch[50];
    char *in_function = scratch + 5;
    long *own = &counters[4];
    char *name = account.name;
    return *own + *name + *in_function ? of_main : NULL; // @work
}

int main(void) {
    pthread_t worker;
    pthread_create(&worker, NULL, work, &counters[10]);
    return pthread_join(worker, NULL);
}
