* fixed
NAME          a model
ROWS
 N  the cost
 G  row 1
COLUMNS
    x 1       the cost            1.   row 1               2.
    x 2       the cost            1.
              row 1               1.   $ remark
RHS
              row 1               3.
BOUNDS
 BV           x 1
 FX           x 2                 2.
CSECTION      k 1       0.0            RQUAD
    x 1
    x 2
ENDATA
