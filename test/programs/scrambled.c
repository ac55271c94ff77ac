// x86-64. While `scramble` calls its argument, it keeps its return address inverted, which only scrambled.py can undo.
void scramble(void (*callback)(void));
__asm__(".text\n"
        ".type scramble, @function\n"
        "scramble:\n"
        "  notq (%rsp)\n"
        "  push %rax\n"
        "  call *%rdi\n"
        "  pop %rax\n"
        "  notq (%rsp)\n"
        "  ret\n"
        ".size scramble, . - scramble\n");

static int calls;

static void callback(void) {
    calls++; // @callback
}

int main(void) {
    char secret[24] = "behind the scramble";
    scramble(callback); // @call
    return secret[0] == 0;
}
