! Conditions that hold in every lane, in none and in some, in runs of many lengths.
! simd: 47 64 75 86
program agreeing
  implicit none
  integer, parameter :: most = 75
  integer :: run, n, i, kept, place
  double precision :: flag(most), x(most), y(most + 1), z(most), last, total
  real :: short_flag(most), short(most + 1)
  do run = 1, 40, 3
    total = 0
    do n = 0, most, 5
      do i = 1, most
        flag(i) = mod((i - 1) / run + mod(i * i, 23) / 22, 3) - 1
        x(i) = 1d0 / (i + run)
      end do
      short_flag = real(flag)
      y = -1
      z = -2
      last = -3
      place = 0
      call three_ways(n, flag, x, y, z, last, place)
      call weigh(y, total)
      total = total + sum(z) + last + place
      call gather_up(n, flag, x, y, kept)
      call weigh(y, total)
      call deal_out(n, flag, x, y, kept)
      call weigh(y, total)
      short = -1
      call gather_up_short(n, short_flag, short, kept)
      call weigh(dble(short), total)
      total = total + kept
    end do
    print *, run, total
  end do
end

subroutine weigh(y, total)
  double precision :: y(76), total
  do i = 1, 76
    total = total + y(i) * i
  end do
end

subroutine three_ways(n, flag, x, y, z, last, place)
  double precision :: flag(n), x(n), y(n), z(n), last, twice
  integer :: place
  do i = 1, n
    twice = 2 * x(i)
    if (flag(i) > 0) then
      y(i) = y(i) + twice
      last = twice
    else if (flag(i) < 0) then
      twice = -twice
      if (x(i) > 0.03d0) z(i) = x(i)
      place = i
    end if
    x(i) = x(i) + twice / 4
  end do
end

subroutine gather_up(n, flag, x, y, kept)
  double precision :: flag(n), x(n), y(*)
  kept = 0
  do i = 1, n
    if (flag(i) >= 0) then
      kept = kept + 1
      y(kept) = x(i)
    end if
  end do
end

subroutine gather_up_short(n, flag, y, kept)
  real :: flag(n), y(*)
  kept = 0
  do i = 1, n
    if (flag(i) > 0) then
      kept = kept + 1
      y(kept) = flag(i) * i
    end if
  end do
end

subroutine deal_out(n, flag, x, y, kept)
  double precision :: flag(n), x(*), y(n)
  kept = 0
  do i = 1, n
    if (flag(i) <= 0) then
      kept = kept + 1
      y(i) = x(kept)
    end if
  end do
end
