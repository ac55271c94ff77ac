// Allocates and frees without pause, as a parser or a cache does. It prints how long that took.
#include <chrono>
#include <csignal>
#include <cstdio>
#include <map>
#include <string>
#include <vector>

int main(int argc, char **) {
  auto start = std::chrono::steady_clock::now();
  std::map<int, std::vector<std::string>> cache;
  for (int i = 0; i < 1000000; i++) {
    auto &lines = cache[i * 7919L % 20011];
    lines.emplace_back(20 + i % 200, 'x');
    if (lines.size() > 8) cache.erase(i * 7919L % 20011);
  }
  printf("took %.1f ms\n", std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count());
  if (argc > 1) raise(SIGTRAP);
}
