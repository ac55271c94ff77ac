// Stands for what a compiler makes at run time. jit-host.c loads it by hand, so GDB knows of it only by being told.
int jitted_square(int side, void (*report)(int)) {
    int area = side * side; // @square
    report(area); // @report
    return area;
}
