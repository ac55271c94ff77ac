module bodies
  type :: body
    real :: mass = 2.5
    character(len=:), allocatable :: name
  contains
    procedure :: weigh
  end type
  type, extends(body) :: planet
    integer :: moons = 3
  end type
  integer :: weighed = 0
contains
  subroutine weigh(self, b, n)
    class(body) :: self
    integer :: i, n, b(n, *)
    integer, target :: seven
    integer, pointer :: p, q
    integer :: grid(3, 4)
    seven = 7
    p => seven
    q => null()
    grid = reshape([(i, i = 1, 12)], [3, 4])
    print '(a, f3.1)', 'self%mass is ', self%mass
    print '(a, i0)', 'p + 1 is ', p + 1
    flush (6)
    call ready()
    weighed = weighed + p + grid(1, n) + b(1, 1) + int(self%mass)
  end subroutine

  subroutine ready()
    flush (6) ! @ready
  end subroutine
end module

program library
  use bodies
  type(planet) :: mars
  integer :: table(2, 3) = reshape([1, 2, 3, 4, 5, 6], [2, 3])
  mars%name = 'Mars'
  call mars%weigh(table, 2)
end program
