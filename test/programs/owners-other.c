static struct { char head[8], middle[13], tail[2]; } twin;

void *other_twin(void) { return twin.middle; }
