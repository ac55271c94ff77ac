// The library that plugin-host.c loads.
char plugin_data[40];
void plug(void) {
  plugin_data[0]++; // @plug
}
