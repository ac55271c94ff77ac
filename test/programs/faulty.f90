! Goes wrong in the way that its argument names.
program faulty
  integer :: a(3), i, status
  character(len=10) :: how
  call get_command_argument(1, how)
  i = 4
  read (how, *, iostat=status) a(1)
  if (how == 'bounds') a(i) = 1 ! @bounds
  if (how == 'open') open (10, file='/no/such/file', status='old') ! @open
  if (how == 'stop') error stop 'gave up' ! @stop
end program
