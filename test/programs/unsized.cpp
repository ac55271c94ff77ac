#include <sstream>

int main() {
  std::ostringstream out;
  std::ostringstream streams[2];
  const char *request = "GET\0binary";
  int stream_size = sizeof out;
  return 0; // @ready
}
