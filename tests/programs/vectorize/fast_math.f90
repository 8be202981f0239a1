! Reordered arithmetic, on numbers so small and round that no order rounds.
! options: --fp fast
program fast
  double precision :: a(50, 9), b(50), s, t
  do n = 0, 50, 25
    do j = 1, 9
      do i = 1, 50
        a(i, j) = mod(i * j, 7) - 2
        b(i) = mod(i, 4)
      end do
    end do
    s = 1
    do j = 1, 9
      do i = 1, n
        if (a(i, j) > 0) s = a(i, j) + s - b(i)
      end do
    end do
    do j = 2, 9
      do i = 1, n
        a(j, 1) = a(j, 1) - a(i, j) * b(i)
      end do
    end do
    t = 0.25d0
    do i = n, 1, -2
      b(i) = b(i) * t
      t = t + 0.5d0
    end do
    do i = 2, n
      a(i, 2) = a(i-1, 2) + b(i) - a(i, 3) + a(i, 4) * 2
    end do
    print '(5f12.2)', s, t, sum(a(:, 1)), sum(a(:, 2)), sum(b)
  end do
end
