name: mast
title: Triangular mast with n storeys, whose corners lie on a circle of radius R

parameters: [n >= 1]
symbols: {R: 1, h: 2, P: 1, EF: 1, H: 30}
lengths:
  a: sqrt(3)*R
  c: sqrt(3R^2 + h^2)

joints:  # J[s,j] is corner s at level j
  - J[s,j] at (R*cos(2pi*s/3), R*sin(2pi*s/3), j*h) for s = 0..2, j = 0..n

bars:
  posts:
    - J[s,j-1] -- J[s,j] for s = 0..2, j = 1..n
  rings:
    - J[s,j] -- J[(s+1) mod 3,j] for s = 0..2, j = 1..n
  diagonals:
    - J[s,j-1] -- J[(s+1) mod 3,j] for s = 0..2, j = 1..n

supports:
  - J[s,0] holds x, y, z for s = 0..2

loads:
  top:
    - (P, 0, 0) at J[0,n]
  wind:
    - (P, 0, 0) at J[0,j] for j = 1..n

results:
  sway_top: displacement of J[0,n] along x under top
  sway: displacement of J[0,n] along x under wind
  post: force in J[0,0] -- J[0,1] under wind
  relative: sway*EF/(n*P*H) with h = H/n
  asymptote: relative as n -> oo
