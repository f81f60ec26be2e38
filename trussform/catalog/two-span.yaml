name: two-span
title: Warren girder on three supports, with 2n panels of length 2a in each span

parameters: [n >= 1]
symbols: {a: 2, h: 3, P: 1, EF: 1}
lengths:
  c: sqrt(a^2 + h^2)

joints:
  - B[i] at (2i*a, 0) for i = 0..4n
  - T[i] at ((2i-1)*a, h) for i = 1..4n

bars:
  chords:
    - B[i-1] -- B[i] for i = 1..4n
    - T[i] -- T[i+1] for i = 1..4n-1
  web:
    - B[i-1] -- T[i] -- B[i] for i = 1..4n

supports:
  - B[0] holds x, y
  - B[2n] holds y
  - B[4n] holds y

loads:
  deck:
    - (0, -P) at B[i] for i = 1..4n-1

results:
  middle_support: reaction at B[2n] along y under deck
  top_chord: force in T[2n] -- T[2n+1] under deck
  deflection: displacement of B[n] along -y under deck
  share: middle_support/((4n-1)*P) as n -> oo
