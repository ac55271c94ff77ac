namespace shapes {
int sides[7];
struct Registry { static char names[19]; };
char Registry::names[19];
}
struct Base { int id; char tag[8]; int spare; };
struct Derived : Base { long extra[4]; } derived;

char *cached(int) {
  static Base cache;
  return cache.tag;
}

int look(char (&alias)[10], char *cache) {
  return alias[0]; // @look
}

int main() {
  char whole[50] = {};
  char(&part)[10] = reinterpret_cast<char(&)[10]>(whole[8]);
  return look(part, cached(0));
}
