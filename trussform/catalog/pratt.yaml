name: pratt
title: Pratt girder with 2n panels, whose diagonals fall toward midspan

parameters: [n >= 1]
symbols: {a: 3, h: 3, P: 1, EF: 1, M: 1, L: 60}
lengths:
  c: sqrt(a^2 + h^2)

joints:
  - B[i] at (i*a, 0) for i = 0..2n
  - T[i] at (i*a, h) for i = 1..2n-1

bars:
  chords:
    - B[i] -- B[i+1] for i = 0..2n-1
    - T[i] -- T[i+1] for i = 1..2n-2
  posts:
    - B[i] -- T[i] for i = 1..2n-1
  diagonals:
    - B[0] -- T[1]
    - B[2n] -- T[2n-1]
    - T[i] -- B[i+1] for i = 1..n-1
    - T[2n-i] -- B[2n-i-1] for i = 1..n-1

supports:
  - B[0] holds x, y
  - B[2n] holds y

loads:
  deck:
    - (0, -P) at B[i] for i = 1..2n-1

results:
  deflection: displacement of B[n] along -y under deck
  bottom_chord: force in B[n-1] -- B[n] under deck
  top_chords: force in T[i] -- T[i+1] under deck for i = 1..2n-2
  deflected_line: displacement of B[i] along -y under deck for i = 0..2n
  influence_line: force in B[n-1] -- B[n] under (0, -P) at B[i] for i = 0..2n
  dunkerley: lower frequency of mass M at B[i] along y for i = 1..2n-1
  rayleigh: upper frequency of mass M at B[i] along y for i = 1..2n-1
  length: total length
  relative: deflection*EF/((2n-1)*P*L) with a = L/(2n)
  asymptote: relative as n -> oo
