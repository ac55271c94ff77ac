struct item {
  int qty;
} items[2] = {{4}, {9}};

int main(void) {
  int i = 1, w = 3, h = 5;
  int area = w*h; // tag: ready
  return area + items[i].qty;
}
