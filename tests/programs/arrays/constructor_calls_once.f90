! A function in an array constructor is called once.
program p
  real a(3), b(2, 2)
  common /c/ n
  interface
    function g(m)
      real g(m)
    end function
  end interface
  n = 0
  a = 1
  b = 1
  print *, (/ a * f(), 0.0 /)
  print *, n
  print *, reshape(b * f(), (/ 4 /))
  print *, n
  print *, 2 * (/ g(2), 1.0 /)
  print *, n
  print *, (b(:, j) * f(), j = 1, 2)
  print *, n
  print *, (/ (b(:, j) * f(), j = 1, 2) /)
  print *, n
  print *, (g(2), j = 1, 2), (g(j) + 1, j = 1, 3)
  print *, n
  print *, (/ (g(j), j = 1, 3) /), (a * f(), j = 1, 2)
  print *, n
end
function f()
  common /c/ n
  n = n + 1
  f = n
end
function g(m)
  real g(m)
  common /c/ n
  n = n + 1
  g = n
end
