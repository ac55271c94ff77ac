// Clang only declares std::string here, since nothing needs its members.
#include <map>
#include <string>
#include <vector>

struct Person {
  std::string name;
  int age;
};

int look(const std::string &word, const std::string *names, const std::vector<std::string> &words, const Person &ann,
         const std::map<std::string, int> &ages) {
  return 0; // @ready
}

int main() {
  std::string names[2] = {"ann", std::string(30, 'b')};
  return look("blue", names, {"one", "two"}, {"ann", 31}, {{"ann", 31}, {"bob", 42}});
}
