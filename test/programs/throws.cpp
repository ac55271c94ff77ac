#include <stdexcept>
#include <vector>

struct Custom : std::exception {
  const char *what() const noexcept override { return "our own words"; }
};

template <typename Work> void attempt(Work work) {
  try {
    work();
  } catch (...) { // @catch
  }
}

int main() {
  attempt([] { throw std::runtime_error("disk \"full\""); }); // @first
  attempt([] { std::vector<int>().at(3); });
  attempt([] { throw Custom(); });
  attempt([] { throw 42; });
  return 0;
}
