program values
  implicit none
  type point
    integer :: x
    real :: y(3)
  end type
  integer, allocatable, target :: line(:), grid(:,:), unallocated(:)
  integer, pointer :: strided(:), backwards(:), corner(:,:)
  integer :: fixed(-2:5), i
  character(len=10) :: word
  character(len=:), allocatable :: deferred
  type(point) :: pt, pts(2)
  complex :: z
  logical :: flag

  allocate(line(0:99999), grid(4,3:5))
  line = [(i * 3, i = 0, 99999)]
  grid = reshape([(i, i = 1, 12)], [4, 3])
  strided => line(1:9:4)
  backwards => line(9:1:-4)
  corner => grid(1:3:2, 4:5)
  fixed = [(i, i = -2, 5)]
  word = 'hello'
  deferred = repeat('ab', 500)
  pt = point(7, [1.0, 2.0, 3.5])
  pts = pt
  z = (1, 2)
  flag = .true.
  print *, allocated(unallocated), pts(1)%x ! @ready
end program
