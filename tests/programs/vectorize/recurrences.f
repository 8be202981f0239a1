c     Cycles that can be broken, and some that cannot, at many lengths.
      program cycles
      double precision a(-9:260), b(-9:260), c(-9:260), s, t, digest
      integer lengths(7), shape, l, k
      data lengths /0, 1, 2, 7, 17, 64, 101/
      do 30 shape = 1, 14
         s = 0
         do 20 l = 1, 7
            do 10 k = -3, 9, 4
               call fill(a, b, c)
               t = 0.5d0
               call work(shape, lengths(l), k, t, a, b, c)
               s = s / 2 + t + digest(a) + 2*digest(b) + 3*digest(c)
   10       continue
   20    continue
         print '(i3, es26.17)', shape, s
   30 continue
      end

      subroutine fill(a, b, c)
      double precision a(270), b(270), c(270)
      do 10 i = 1, 270
         a(i) = 1 + mod(7*i, 11) / 16d0
         b(i) = mod(5*i, 13) / 8d0 - 0.7d0
         c(i) = 1 / (1d0 + mod(i, 5))
   10 continue
      end

      double precision function digest(a)
      double precision a(270), s
      s = 0
      do 10 i = 1, 270
         s = s + a(i) * mod(i, 17)
   10 continue
      digest = s
      end

      subroutine work(shape, n, k, t, a, b, c)
      integer shape
      double precision a(-9:260), b(-9:260), c(-9:260), t, u, v
      go to (10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120, 130,
     &       140), shape
c     statements exchanged
   10 do 11 i = 1, n
         c(i) = a(i-1) * 3
         a(i) = b(i) + c(i+1)
   11 continue
      return
c     a fetch split off
   20 do 21 i = 1, n
         c(i) = a(i+1) / a(i)
         a(i+1) = b(i) + 2
   21 continue
      return
c     a store split off
   30 do 31 i = 1, n
         a(i) = b(i) * 2
         b(i) = c(i) + 1
         a(i+1) = b(i) * a(i+1)
   31 continue
      return
c     one scalar with two uses
   40 do 41 i = 1, n
         t = a(i) * 2
         a(i) = t - c(i-1)
         t = c(i) * b(i)
         c(i) = t
   41 continue
      return
c     values from one and two iterations back
   50 u = 3
      do 51 i = 1, n
         a(i) = b(i) - t / u
         u = t
         t = c(i) + 1
   51 continue
      t = t + u
      return
c     a constant threshold, through two statements
   60 do 61 i = 1, n
         a(i+3) = b(i) / 2
         b(i+9) = a(i) + c(i)
   61 continue
      return
c     crossing thresholds, upwards and downwards
   70 do 71 i = 1, n
         a(i) = a(n+k-i) + b(i)
   71 continue
      t = i
      return
   80 do 81 i = n, 1, -1
         a(i) = a(n+k-i) + b(i)
   81 continue
      t = i
      return
c     one element that all iterations read, after one of them sets it
   90 do 91 i = 1, n
         a(i) = a(i) + c(i)
         b(i) = a(k) - b(i)
   91 continue
      return
c     a lag that is known only at run time
  100 do 101 i = 1, n
         a(i+k) = a(i) / 2 + b(i)
  101 continue
      return
c     an increment that may be zero
  110 inc = (k - 1) / 4
      do 111 i = 1, n / 12
         a(1+i*inc) = a(1+i*inc) / 2 + b(i)
  111 continue
      return
c     a value that only some iterations set
  120 do 121 i = 1, n
         if (b(i) .gt. 0) t = a(i) / c(i)
         a(i) = sqrt(t) + b(i)
  121 continue
      return
c     a true recurrence with work beside it
  130 do 131 i = 1, n
         v = sqrt(c(i))
         a(i) = a(i-1) / 2 + b(i) / v
         c(i) = a(i) * v
  131 continue
      return
c     branches whose order must change
  140 do 141 i = 1, n
         if (b(i) .gt. 0) then
            a(i) = c(i) + 1
         else
            c(i+1) = a(i) * 2
         end if
  141 continue
      end
