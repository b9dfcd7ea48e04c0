c coloring of enrollments
c vertex 1 is Algebra
c vertex 2 is Hé-Art
c vertex 3 is Biology
c vertex 4 is Chemistry
c vertex 5 is French
c vertex 6 is English
c vertex 7 is Drama
c vertex 8 is Geometry
c color 1 is Mon AM
c color 2 is Mon PM
c color 3 is Tue AM
s col 3
l 1 2
l 2 3
l 3 1
l 4 3
l 5 2
l 6 1
l 7 2
l 8 1
