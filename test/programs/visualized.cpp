// Types for visualized.natvis.
#include <cstdio>

namespace lib {
template <typename T> struct Buffer {
  void *bytes;
  unsigned used;
};
template <typename T, int N> struct Fixed {
  void *bytes;
  unsigned used;
};
struct Samples : Buffer<short> {};
struct Name {
  const char *start;
  int length;
};
struct Link {
  Link *next;
  int number;
};
struct List {
  Link *head;
};
struct Branch {
  Branch *left, *right;
  int key;
};
struct Tree {
  Branch *root;
  int count;
};
struct Table {
  Link **buckets;
  int bucketCount;
};
struct Ring {
  int slots[4], first, count;
  int operator[](int index) const { return 1000 + index; }
};
struct Grid {
  int cells[6];
};
enum Colour { RED, GREEN };
struct Pixel {
  int x, y;
  Colour colour;
};
struct Handle {
  Pixel *pixel;
  unsigned flags;
};
struct Endless {
  int n;
};
struct Mirror {
  int n;
};
struct Stale {
  int renamed;
};
struct Greedy {
  int n;
};
} // namespace lib

int calls;
int touch() {
  return ++calls;
}

int main() {
  using namespace lib;
  static double storage[100000];
  for (int i = 0; i < 100000; i++) storage[i] = i / 2.0;
  short halves[] = {7, 8, 9};
  Buffer<double> buffer = {storage, 100000}, empty = {nullptr, 0}, wild = {(void *)8, 3};
  Fixed<short, 3> fixed = {halves, 2};
  Samples samples = {{halves, 3}};
  Name name = {"blueberry", 4};
  Link third = {nullptr, 3}, second = {&third, 2}, first = {&second, 1}, knot = {&knot, 5}, lead = {&knot, 4};
  List list = {&first}, knotted = {&lead};
  Branch low = {nullptr, nullptr, 1}, high = {nullptr, nullptr, 9}, root = {&low, &high, 5};
  Tree tree = {&root, 3};
  Link *buckets[] = {nullptr, &second, nullptr, &third};
  Table table = {buckets, 4};
  Ring ring = {{10, 11, 12, 13}, 3, 2};
  Grid grid = {{1, 2, 3, 4, 5, 6}};
  Pixel pixel = {3, 255, GREEN};
  Handle handle = {&pixel, 10}, closed = {nullptr, 0};
  Endless endless = {1};
  Mirror mirror = {2};
  Stale stale = {3};
  Greedy greedy = {4};
  return ring[0] + calls - 1000; // @ready
}
