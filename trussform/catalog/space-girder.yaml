name: space-girder
title: Space girder of triangular section with 2n panels, on supports at its four corners

parameters: [n >= 1]
symbols: {a: 2, b: 1.5, h: 2.5, P: 1, EF: 1}
lengths:
  c: sqrt(a^2 + b^2 + h^2)
  d: sqrt(a^2 + b^2)

joints:  # B[0,i] and B[1,i] are the two bottom chords, and T the top one
  - B[0,i] at (2i*a, -b, 0) for i = 0..2n
  - B[1,i] at (2i*a, b, 0) for i = 0..2n
  - T[i] at ((2i-1)*a, 0, h) for i = 1..2n

bars:
  chords:
    - B[s,i-1] -- B[s,i] for s = 0..1, i = 1..2n
    - T[i] -- T[i+1] for i = 1..2n-1
  web:
    - B[s,i-1] -- T[i] -- B[s,i] for s = 0..1, i = 1..2n
  floor:  # the fourth vertical support stands in for the last cross bar
    - B[0,i] -- B[1,i] for i = 0..2n-1
    - B[0,i-1] -- B[1,i] for i = 1..2n

supports:
  - B[0,0] holds x, y, z
  - B[1,0] holds z
  - B[0,2n] holds y, z
  - B[1,2n] holds z

loads:
  ridge:
    - (0, 0, -P) at T[i] for i = 1..2n
  deck:
    - (0, 0, -P) at B[s,i] for s = 0..1, i = 1..2n-1

results:
  deflection: displacement of B[0,n] along -z under deck
  deflection_ridge: displacement of B[0,n] along -z under ridge
  top_chord: force in T[n] -- T[n+1] under deck
