// A shared library, for shelved.c.
int shelf_count(int items) {
  return items + 1; // @count
}
