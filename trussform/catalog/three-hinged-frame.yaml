name: three-hinged-frame
title: Three-hinged frame with m panels in each leg and n in each rafter

parameters: [n >= 1, m >= 1]
symbols: {a: 2, b: 1, h: 2, P: 1, EF: 1}
lengths:
  c: sqrt(a^2 + h^2)
  d: sqrt(a^2 + b^2)
let:
  T: n+m
  W: 2n+2

joints:  # O is the outer chord and I the inner one, from the foot up; side 0 is the left
  - O[0,j] at (0, j*h) for j = 0..m
  - O[1,j] at (W*a, j*h) for j = 0..m
  - O[0,m+i] at (i*a, m*h + i*b) for i = 1..n
  - O[1,m+i] at ((W-i)*a, m*h + i*b) for i = 1..n
  - I[0,j] at O[0,j] + (a, 0) for j = 1..T-1
  - I[1,j] at O[1,j] - (a, 0) for j = 1..T-1
  - Crown at O[0,T] + (a, 0)

bars:
  chords:
    - O[s,j] -- O[s,j+1] for s = 0..1, j = 0..T-1
    - I[s,j] -- I[s,j+1] for s = 0..1, j = 1..T-2
    - O[s,T] -- Crown -- I[s,T-1] for s = 0..1
  web:
    - O[s,j] -- I[s,j] for s = 0..1, j = 1..T-1
    - O[s,j-1] -- I[s,j] for s = 0..1, j = 1..m
    - I[s,j] -- O[s,j+1] for s = 0..1, j = m..T-1

supports:
  - O[s,0] holds x, y for s = 0..1

loads:
  crown:
    - (0, -P) at Crown
  roof:
    - (0, -P) at O[s,j] for s = 0..1, j = m..T
    - (0, -P) at Crown

results:
  thrust: reaction at O[0,0] along x under roof
  deflection_crown: displacement of Crown along -y under crown
