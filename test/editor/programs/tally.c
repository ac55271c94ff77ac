int main(void) {
  int tally = 41;
  unsigned long long marks[2] = {0, 0};
  tally++; // tag: ready
  marks[0] = 1;
  marks[1] = 0xbeef;
  return tally + marks[1] == 0;
}
