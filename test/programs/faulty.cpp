// Goes wrong in the way that its argument names.
#include <cassert>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

struct Custom : std::exception {
  const char *what() const noexcept override { return "my own words"; }
};

int shared;

int main(int, char **argv) {
  std::string how = argv[1];
  int *p = (int *)malloc(16), n = INT_MAX;
  printf("%p %p\n", (void *)(p + 4), (void *)&shared);
  if (how == "overflow") p[4] = 1; // @overflow
  free(p);
  if (how == "stale") n = p[1]; // @stale
  if (how == "twice") free(p); // @twice
  if (how == "undefined") n += (int)how.size(); // @undefined
  if (how == "assert") assert(n == 4); // @assert
  if (how == "throw") throw std::runtime_error("disk is full"); // @throw
  if (how == "custom") throw Custom(); // @custom
  if (how == "number") throw 42; // @number
  if (how == "rethrow") std::rethrow_exception(std::make_exception_ptr(std::logic_error("again"))); // @rethrow
  if (how == "range") std::vector<int>(2).at(5); // @range
  if (how == "abort") abort(); // @abort
  if (how == "race") {
    auto bump = [] { shared++; }; // @race
    std::thread one(bump), two(bump);
    one.join();
    two.join();
  }
}
