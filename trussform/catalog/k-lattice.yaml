name: k-lattice
title: Girder of height 2h with a K lattice and 2n panels

parameters: [n >= 1]
symbols: {a: 3, h: 2, P: 1, EF: 1, L: 60}
lengths:
  c: sqrt(a^2 + h^2)

joints:  # M is the middle of each post but the central one
  - B[i] at (i*a, 0) for i = 0..2n
  - T[i] at (i*a, 2h) for i = 0..2n
  - M[i] at (i*a, h) for i = 0..2n if i != n

bars:
  chords:
    - B[i] -- B[i+1] for i = 0..2n-1
    - T[i] -- T[i+1] for i = 0..2n-1
  posts:
    - B[i] -- M[i] -- T[i] for i = 0..2n if i != n
    - B[n] -- T[n]
  diagonals:
    - B[i+1] -- M[i] -- T[i+1] for i = 0..n-1
    - B[i-1] -- M[i] -- T[i-1] for i = n+1..2n

supports:
  - B[0] holds x, y
  - B[2n] holds y

loads:
  deck:
    - (0, -P) at B[i] for i = 1..2n-1

results:
  deflection: displacement of B[n] along -y under deck
  bottom_chord: force in B[n-1] -- B[n] under deck
  relative: deflection*EF/((2n-1)*P*L) with a = L/(2n)
  asymptote: relative as n -> oo
