c     Nests that need interchange, reversal or skewing, and subscripts
c     that run past their column.
      program nests
      parameter (ld = 41)
      double precision a(ld,ld), b(ld,ld), x(200), s
      integer sizes(4), shape
      data sizes /1, 3, 19, 39/
      do 50 shape = 1, 11
         s = 0
         do 40 l = 1, 4
            do 10 j = 1, ld
            do 10 i = 1, ld
               a(i,j) = 1 + mod(3*i + 5*j, 7) / 8d0
               b(i,j) = mod(i*j, 5) / 4d0 - 0.3d0
   10       continue
            do 20 i = 1, 200
               x(i) = mod(i, 3)
   20       continue
            call work(shape, sizes(l), 3*sizes(l), ld, a, b, x)
            do 30 j = 1, ld
            do 30 i = 1, ld
               s = s + (a(i,j) + 2*b(i,j) + x(i+j)) / (i + 2*j)
   30       continue
   40    continue
         print '(i3, es26.17)', shape, s
   50 continue
      end

      subroutine work(shape, n, long, ld, a, b, x)
      integer shape
      double precision a(ld,*), b(ld,*), x(*), t
      go to (10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110), shape
c     a recurrence along the rows, under a test
   10 do 12 i = 1, n
         if (b(i,2) .gt. 0) then
            do 11 j = 2, n
               a(i,j) = a(i,j-1) / 2 + b(i,j)
   11       continue
         end if
   12 continue
      return
c     a dependence that forbids interchange
   20 do 21 j = 1, n
      do 21 i = 1, n
         a(i+1,j+1) = (a(i,j+1) + a(i+2,j)) / 2
   21 continue
      return
c     a triangle
   30 do 31 i = 2, n
      do 31 j = 2, i
         a(i,j) = a(i,j-1) * b(i,j) + 1
   31 continue
      return
c     a wavefront
   40 do 41 j = 2, n
      do 41 i = 2, n
         a(i,j) = (a(i-1,j) + a(i+1,j) + a(i,j-1) + a(i,j+1)) / 4
   41 continue
      return
c     stores that later ones overwrite
   50 do 51 i = 1, n
      do 51 j = 1, n
         x(i+j) = a(j,i) * 2
         b(j,i) = x(i+j) + 1
   51 continue
      return
c     sums that keep their order
   60 do 62 i = 1, n
         t = 0
         do 61 j = 1, n
            t = t + a(i,j) * b(j,3)
   61    continue
         x(i) = t
   62 continue
      return
c     statements that are vector at different levels
   70 do 73 i = 1, n
         x(i) = x(i+100) + 1
         do 72 j = 1, n
            b(j,1) = a(j,n)
            do 71 k = 1, n
               a(j+1,k) = (b(j,1) + b(j,k+1)) / 2
   71       continue
            x(i+j+100) = a(j+1,n)
   72    continue
   73 continue
      return
c     a matrix taken as one long column
   80 do 81 i = 1, long
         a(i,2) = a(i,1) + 1
   81 continue
      return
   90 do 91 i = 1, n*n
         a(i,1) = a(i,2) - 1
   91 continue
      return
c     a matrix laid out by hand, whose columns overlap when N > 20
  100 m = min(n, 20)
      do 101 j = 1, 4
      do 101 i = 1, n
         x(i+(j-1)*m) = x(i+(j-1)*m) / 2 + j
  101 continue
      return
c     a diagonal recurrence, where either loop may be vector, but not both
  110 do 111 i = 2, n
      do 111 j = 2, n
         a(i,j) = a(i-1,j-1) + b(i,j)
  111 continue
      end
