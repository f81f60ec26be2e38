name: cantilever
title: Cantilever with n panels, pinned to a wall at both chords

parameters: [n >= 1]
symbols: {a: 2, h: 2, P: 1, EF: 1}
lengths:
  c: sqrt(a^2 + h^2)

joints:
  - B[i] at (i*a, 0) for i = 0..n
  - T[i] at (i*a, h) for i = 0..n-1

bars:
  chords:
    - B[i] -- B[i+1] for i = 0..n-1
    - T[i] -- T[i+1] for i = 0..n-2
  web:
    - T[i] -- B[i+1] for i = 0..n-1
    - B[i] -- T[i] for i = 1..n-1

supports:
  - B[0] holds x, y
  - T[0] holds x, y

loads:
  tip:
    - (0, -P) at B[n]
  deck:
    - (0, -P) at B[i] for i = 1..n

results:
  deflection_tip: displacement of B[n] along -y under tip
  deflection: displacement of B[n] along -y under deck
  root_chord: force in B[0] -- B[1] under deck
  anchor: reaction at T[0] along -x under deck
