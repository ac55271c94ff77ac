static struct { char head[8], tail[13]; } twin;

void *other_twin(void) { return twin.tail; }
