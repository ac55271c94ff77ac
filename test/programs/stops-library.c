int plugged(int round) {
  return round + 1; // @plugged
}
