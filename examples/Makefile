CFLAGS = -g -O0 -Wall
CXXFLAGS = $(CFLAGS) -std=c++17

all: build/packet build/image build/overrun build/holder build/crash

build/%: %.c | build
	$(CC) $(CFLAGS) -o $@ $<

build/%: %.cpp | build
	$(CXX) $(CXXFLAGS) -o $@ $<

build:
	mkdir -p $@

.PHONY: all
