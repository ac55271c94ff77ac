struct big { char d[256]; };

__attribute__((noinline)) struct big make(void) {
  struct big made = {{1}};
  __asm__ volatile("" : : "r"(&made) : "memory");
  return made;
}

__attribute__((noinline)) void use(char *text) {
  __asm__ volatile("nop" : : "r"(text) : "memory"); // @use
}

int main(void) {
  use(make().d);
  char small[16];
  use(small);
  return 0;
}
