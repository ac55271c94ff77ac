# Unlocks the pseudo-terminal whose master is descriptor 3, and prints the path of its other end. Neither Node nor a
# shell can make those two system calls, so Perl makes them, or Python, or the Python inside the GDB that is $1.
python='import ctypes; c = ctypes.CDLL(None); c.ptsname.restype = ctypes.c_char_p; c.unlockpt(3); print(c.ptsname(3).decode())'
perl='open M, "+<&=3"; $_ = pack "i", 0; ioctl M, 0x40045431, $_ and ioctl M, 0x80045430, $_ or exit 1; print "/dev/pts/", unpack "i"'
device=$(perl -e "$perl" || python3 -c "$python" || "$1" -nx -batch -ex "python $python") || exit

# Output passes unchanged, and a read finds end of file, until someone who can type there sets other modes.
stty -F "$device" -opost -echo -icanon min 0 time 0 && echo "$device"
