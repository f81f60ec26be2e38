name: cross-braced
title: Girder with 2n panels and two diagonals in each, so that every panel adds a redundant

parameters: [n >= 1]
symbols: {a: 4, h: 3, P: 1, EF: 1}
lengths:
  c: sqrt(a^2 + h^2)

joints:
  - B[i] at (i*a, 0) for i = 0..2n
  - T[i] at (i*a, h) for i = 0..2n

bars:
  chords:
    - B[i] -- B[i+1] for i = 0..2n-1
    - T[i] -- T[i+1] for i = 0..2n-1
  posts:
    - B[i] -- T[i] for i = 0..2n
  diagonals:
    - B[i] -- T[i+1] for i = 0..2n-1
    - T[i] -- B[i+1] for i = 0..2n-1

supports:
  - B[0] holds x, y
  - B[2n] holds y

loads:
  deck:
    - (0, -P) at B[i] for i = 1..2n-1

results:
  deflection: displacement of B[n] along -y under deck
  support: reaction at B[0] along y under deck
  length: total length
