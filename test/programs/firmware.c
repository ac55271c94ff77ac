// For QEMU's lm3s6965evb, a Cortex-M3. Each read of the UART's data register takes a byte from its input.
#include <stdint.h>

typedef struct {
  volatile uint32_t data, status, reserved[4], flags;
} UART;

typedef struct {
  uint32_t data, status;
} PlainUART;

typedef struct {
  volatile uint32_t control, reload, current, calibration;
} SysTick;

typedef struct {
  volatile uint32_t is_enabled : 1, interrupts : 1, uses_core_clock : 1;
} SysTickControl;

struct port {
  const char *name;
  UART *registers;
  char *bytes;
};

#define UART_ADDRESS 0x4000c000
#define RECEIVER_EMPTY 0x10

void reset(void);
__attribute__((section(".vectors"))) void *const vectors[] = {(void *)0x20010000, reset};

const char banner[] = "in flash";
int counts[3];
volatile int ticks;
UART *const console = (UART *)UART_ADDRESS;
char *const console_bytes = (char *)UART_ADDRESS;

static char *data_register(void) {
  return (char *)UART_ADDRESS; // @returning
}

static int receive(volatile char *port, char *plain_port) {
  int shadowed = 1;
  {
    int shadowed = 2;
    while (console->flags & RECEIVER_EMPTY) {} // @receiving
  }
  return *port;
}

int main(void) {
  UART *u = console;
  PlainUART *plain = (PlainUART *)UART_ADDRESS;
  uint32_t *word = (uint32_t *)UART_ADDRESS;
  volatile uint16_t *half = (uint16_t *)UART_ADDRESS;
  char *text = (char *)UART_ADDRESS;
  void *untyped = u;
  uintptr_t number = UART_ADDRESS;
  struct port port = {"uart0", u, text}, *own_port = &port;
  SysTick *tick = (SysTick *)0xe000e010;
  SysTickControl *control = (SysTickControl *)tick;
  void *const *table = 0;
  const char *greeting = banner;
  char buffer[8] = "stack", *in_stack = buffer;
  int *in_data = counts;

  counts[1] = ticks = 7;
  tick->reload = 0x123456;
  tick->control = 4;
  while (u->flags & RECEIVER_EMPTY) {}
  text = data_register(); // @waiting
  int received = receive(text, text);
  for (;;) ticks = received; // @received
}

void reset(void) {
  main();
}
