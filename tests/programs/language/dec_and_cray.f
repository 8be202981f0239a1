C Extensions of DEC and Cray compilers that gfortran does not take by default.
C skip: gfortran
	PROGRAM OLD_$TYLE
	BYTE TINY
	LOGICAL FLAG
	DATA MASK /'0F'X/, KEY /4HSTOP/
D	TYPE *, 'debugging'
	TINY = 100
	FLAG = 2
	N = FLAG
10	TYPE 20, MASK .AND. 6, MASK .XOR. Z'11', N,
	1   TINY, KEY .EQ. 4HSTOP, FLAG .EQ. .TRUE.
20	FORMAT (4I4, 2L2)
	X = -1
	TYPE 30, CVMGT(1., 2., FLAG), CVMGP(1., 2., X), CVMGM(1., 2., X),
	1   CVMGZ(1., 2., N), CVMGN(1., 2., N)
30	FORMAT (5F4.0)
	END
