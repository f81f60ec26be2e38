"""The displacement method in floats: a solver that shares nothing with the product's."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space

from trussform.algebra.forms import as_sympy, step_of


@dataclass
class FloatTruss:
    points: np.ndarray
    bars: list
    stiffness: list
    supports: list  # pairs of a joint and a direction

    def __post_init__(self):
        count, dimension = self.points.shape
        self.stretch = np.zeros((len(self.bars), count * dimension))
        self.lengths = np.zeros(len(self.bars))
        for bar, (start, end) in enumerate(self.bars):
            vector = self.points[end] - self.points[start]
            self.lengths[bar] = np.linalg.norm(vector)
            self.stretch[bar, self.rows(end)] = vector / self.lengths[bar]
            self.stretch[bar, self.rows(start)] = -vector / self.lengths[bar]
        held = np.zeros((len(self.supports), count * dimension))
        for number, (joint, direction) in enumerate(self.supports):
            held[number, self.rows(joint)] = direction
        self.free = null_space(held)
        self.springs = np.array(self.stiffness) / self.lengths
        self.matrix = self.stretch.T @ (self.springs[:, None] * self.stretch)

    def rows(self, joint):
        dimension = self.points.shape[1]
        return slice(dimension * joint, dimension * (joint + 1))

    @property
    def freedoms(self):
        return self.free.shape[1] - np.linalg.matrix_rank(self.stretch @ self.free, tol=1e-9)

    def solve(self, loads):
        """Displacements, forces and reactions, for an array with a load at each joint."""
        reduced = self.free.T @ self.matrix @ self.free
        moved = self.free @ np.linalg.solve(reduced, self.free.T @ loads.ravel())
        reactions = self.matrix @ moved - loads.ravel()
        shape = self.points.shape
        return moved.reshape(shape), self.springs * (self.stretch @ moved), reactions.reshape(shape)


def from_truss(truss):
    """The product's geometry at the samples. A rigid bar becomes a very stiff one."""
    stiffness = {
        group: 1e9 if value is None else float(truss.at_samples(as_sympy(value)))
        for group, value in truss.stiffness.items()
    }
    return FloatTruss(
        np.array(truss.points),
        list(zip(truss.starts, truss.ends, strict=True)),
        [stiffness[run.group] for run in truss.runs for _ in run.bars],
        [(support.joint, truss.sample(support.direction)) for support in truss.supports],
    )


def load_array(truss, case):
    loads = np.zeros((truss.joints.count, truss.dimension))
    for forces in truss.loads[case]:
        for step, joint in enumerate(forces.joints):
            loads[joint] += truss.sample(tuple(step_of(part, step) for part in forces.components))
    return loads
