NAME
OBJSENSE MAX
ROWS
 N o
 L p
 G q
 L r
 E s
COLUMNS
 x o 1 p -2
 M 'MARKER' 'INTORG'
 y r 1 s 1
 M 'MARKER' 'INTEND'
 u s 2
 v o 1
 w r 3
RHS
 R o 1 r 4
RANGES
 R s -2
BOUNDS
 LO B x 1
 SC B x 5
 FR B y
 UI B u 9
 PL B v
 MI B w
QUADOBJ
 x x -2
 x y 1
 y y -2
QCMATRIX p
 x x -1
 y y 1
QCMATRIX q
 u v 1
 v u 1
 y y -1
QCMATRIX r
 y y 1
 y w 1
 w y 1
 w w 1
CSECTION k 0.5 PPOW
 u
 v
 w
ENDATA
