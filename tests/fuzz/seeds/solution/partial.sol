# Loxia solution, format 1
=obj= 4
objective value: 4
x0 1.5
y -2 (obj:1)
a_b 0
