// What extended.py and extended-faulty.py extend GDB for.
template <typename T> struct Stack {
    T items[4];
    int used;
};

struct Ticket {
    int number;
};

struct Booking {
    Ticket ticket;
};

static int leaf(int seed) {
    Stack<int> stack = {{7, 8, 9}, 3};
    Stack<int> *top = &stack;
    Stack<double> wide = {{0.5}, 1};
    Ticket ticket = {41};
    Booking booking = {{5}};
    Ticket tickets[2] = {{1}, {2}};
    int in_leaf = seed + 1;
    in_leaf += top->used; // @leaf
    return in_leaf + ticket.number + tickets[1].number + wide.used + booking.ticket.number; // @after
}

static int dispatch(int depth) {
    int in_dispatch = 100 + depth;
    return (depth > 1 ? dispatch(depth - 1) : leaf(in_dispatch)) + 1;
}

static int interpret(const char *script, int line) {
    int in_interpret = 200;
    return dispatch(2) + in_interpret + line + *script; // @interpret
}

static int hidden() {
    int in_hidden = 300;
    return interpret("greet", 2) + in_hidden;
}

static int descend(int remaining) {
    return remaining > 0 ? descend(remaining - 1) + 1 : hidden();
}

int main(int argc, char **) {
    int in_main = 400;
    return descend(argc > 1 ? 5000 : 0) + in_main == 0;
}
