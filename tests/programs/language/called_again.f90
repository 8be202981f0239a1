! stderr: called_again.f90:3:15: warning: a function in this may be called more than once
isq(n) = n*n
print *, (isq(next(i)), i = 1, 3)
end

function next(i)
  next = i + 1
end
