// Set a breakpoint on the printf in main and press F5.
// Then run "Giantword: Inspect Memory" on packet.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PACKET_SIZE = 328, SAMPLE_COUNT = 12 };

// Zero bytes lie between the fields, so print
// and x/s stop after the first few characters.
static char *build_packet(const char *sender) {
  char *packet = malloc(PACKET_SIZE);
  if (!packet) abort();
  memset(packet, 0, PACKET_SIZE);
  strcpy(packet, "GIANT/1");
  strcpy(packet + 32, sender);

  uint64_t *samples = (uint64_t *)(packet + 96);
  samples[0] = 1;
  for (int i = 1; i < SAMPLE_COUNT; i++)
    samples[i] = samples[i - 1] * 53;

  strcpy(packet + 240, "Zeros do not end a value.");
  memcpy(packet + PACKET_SIZE - 8, "THE END.", 8);
  return packet;
}

int main(void) {
  const char *sender = "weather station 7";
  char *packet = build_packet(sender);

  printf("printf sees only: %s\n", packet);
  memset(packet + 64, 0xff, 16); // Step over me.
  free(packet);
  return 0;
}
