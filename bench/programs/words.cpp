// Passes one line 2,000 times for each time that the conditions of bench/groups/conditions.js hold.
#include <string>

long hits;

void visit(int round, const std::string &word, const char *raw) {
  hits++; // @ready
}

int main() {
  for (int round = 0;; round = (round + 1) % 2000) {
    std::string word = round == 0 ? "blue" : "blur";
    visit(round, word, word.c_str());
  }
}
