"""Splitting a box of sizes into cones, until one set of regions and forces serves on each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import gcd

from trussform.family.model import BarForce, Measure, Reaction
from trussform.proof.certificate import Comparison, Cut, Part, Proof, Region, Residues, Span, Split
from trussform.proof.checker.cones import MOST_RESIDUES, Cone, Undecided
from trussform.proof.checker.domain import Domain
from trussform.proof.checker.loops import inside, site, step_at
from trussform.proof.checker.members import Loading, states
from trussform.proof.checker.question import Question, Scopes
from trussform.proof.checker.rejection import Exhausted, Meter, Rejected
from trussform.proof.checker.scope import parsed
from trussform.proof.checker.statics import pair, require_determinate
from trussform.proof.finder.forces import Forces, forces_of
from trussform.proof.finder.pieces import SHORT, Layout, Piece
from trussform.proof.finder.runs import polynomial_pieces
from trussform.proof.finder.sampling import Counters, Irregular, Loose, number
from trussform.proof.finder.writing import Writer

_MOST_CONES = 600
_MOST_DEPTH = 24  # of splits within splits
_MOST_REPEATS = 3  # of one split by residue, within itself


@dataclass(frozen=True)
class Goal:
    question: Question
    formula: str

    @property
    def loadings(self) -> dict[str, Loading]:
        family, measures = self.question.family, self.question.measures
        found = (states(family, name, measure) for name, measure in measures.items())
        return {state: loading for each in found for state, loading in each.items()}


class Mechanism(Rejected):
    def __init__(self, size: dict[str, int]) -> None:
        super().__init__("the truss is a mechanism at a size of this case")
        self.size = size


def size_at(cone: Cone, counters: Counters) -> dict[str, int] | None:
    """The size for some values of the counters, if they are within their bounds."""
    if any(b is not None and c > b for c, b in zip(counters, cone.bounds, strict=True)):
        return None
    return {name: number(form, counters) for name, form in cone.parameters.items()}


def find_proofs(goals: Sequence[Goal], box: Mapping[str, Span], meter: Meter) -> list[Proof]:
    """A proof for each goal, still to be checked. The goals share their settings and their index.

    Raises Rejected, with the reason, if there is none for one of them.
    """
    proof = _Search(goals).proof(goals[0].question.start(box, meter), ())
    return [_restricted(proof, goal.loadings) for goal in goals]


class _Search:
    def __init__(self, goals: Sequence[Goal]) -> None:
        self._goals, self._question = goals, goals[0].question
        self._loadings = {state: own for goal in goals for state, own in goal.loadings.items()}
        self._cones = 0

    def proof(self, domain: Domain, path: tuple[Split, ...]) -> Proof:
        """`path` has the splits that led to this cone."""
        cone = domain.cone
        self._cones += 1
        if self._cones > _MOST_CONES or len(path) > _MOST_DEPTH:
            raise Irregular
        split = _one_by_one(cone, SHORT)
        if split is None:
            try:
                return self._part(domain)
            except Undecided as doubt:
                split = _settling(cone, doubt)
                if isinstance(split, Residues) and path.count(split) >= _MOST_REPEATS:
                    raise Irregular from None
            except Exhausted:
                raise
            except Rejected as why:
                if isinstance(why, Loose) and (size := size_at(cone, why.counters)) is not None:
                    raise Mechanism(size) from None
                if (split := _one_by_one(cone, MOST_RESIDUES)) is None:
                    raise
        branches = [
            self.proof(replace(domain, cone=c), (*path, split)) for c in cone.branches(split)
        ]
        return split.model_copy(update={"branches": branches})

    def _part(self, domain: Domain) -> Part:
        if (scopes := self._question.scopes(domain)) is None:
            return Part()
        layout = Layout(self._question.family, scopes.own, self._loadings)
        if layout.redundancy.constant < 0:
            raise Loose((0,) * len(domain.cone.bounds))
        if self._loadings:
            require_determinate(layout.redundancy)
        for goal in self._goals:
            replace(scopes.free, real=True).value(parsed(goal.formula))
        pieces = polynomial_pieces(layout) if self._loadings else layout.carriers
        for measure in (m for goal in self._goals for m in goal.question.measures.values()):
            _locate(measure, pieces, scopes)
        forces: Forces = [{} for _ in pieces]
        if self._loadings:
            forces = forces_of(pieces, layout.loads, domain.ring)
        _require_finite(pieces, forces, scopes)
        writer, regions = Writer(domain), dict[str, list[Region]]()
        for label, rows in layout.joint_rows.items():
            regions[label] = [writer.region(row, {}) for row in rows]
        for piece, own in zip(pieces, forces, strict=True):
            regions.setdefault(piece.label, []).append(writer.region(piece.row, own))
        for piece in (piece for listed in layout.loads.values() for piece in listed):
            regions.setdefault(piece.label, []).append(writer.region(piece.row, {}))
        return Part(regions={label: own for label, own in regions.items() if _says_more(own)})


def _says_more(regions: Sequence[Region]) -> bool:
    """Whether the regions say more than that the statement is taken whole."""
    return len(regions) > 1 or any(region.forces for region in regions)


def _locate(measure: Measure, pieces: Sequence[Piece], scopes: Scopes) -> None:
    """Raise Undecided if the bar or the support asked about moves from one piece to another."""
    own = scopes.own
    rows = [(member.ends, piece.row.length) for piece in pieces for member in piece.members]
    if isinstance(measure, Reaction):
        for ends, length in (row for row in rows if len(row[0]) == 1):
            step_at(ends[0], length, site(measure.joint, own), own.domain)
    if not isinstance(measure, BarForce):
        return
    start, end, doubt = site(measure.start, own), site(measure.end, own), None
    for ends, length in (row for row in rows if len(row[0]) == 2):
        for wanted in (pair(start, end), pair(end, start)):
            try:
                if step_at(pair(*ends), length, wanted, own.domain) is not None:
                    return
            except Undecided as error:
                doubt = doubt or error
    if doubt:
        raise doubt


def _require_finite(pieces: Sequence[Piece], forces: Forces, scopes: Scopes) -> None:
    """Raise Undecided if a force may have a pole at some size."""
    ring, seen = scopes.own.domain.ring, set()
    for piece, own in zip(pieces, forces, strict=True):
        domain = inside(scopes.own, piece.statement, piece.row).domain
        for bottom in (force.bottom for listed in own.values() for force in listed):
            if str(bottom) not in seen:
                seen.add(str(bottom))
                domain.reciprocal(ring.value(bottom))


def _one_by_one(cone: Cone, most: int) -> Split | None:
    """A branch for each value of a counter that has only a few."""
    for name, bound in zip(cone.parameters, cone.bounds, strict=True):
        if bound and bound < most:
            return Residues(counter=name, modulus=bound + 1)
    return None


def _settling(cone: Cone, doubt: Undecided) -> Split:
    """A split that brings the form nearer to having one sign, or one residue."""
    form, modulus = doubt.form, doubt.modulus
    bounds = dict(zip(cone.parameters, cone.bounds, strict=True))
    rates = {name: rate for name, rate in zip(cone.parameters, form.rates, strict=False) if rate}
    if form.slope or not rates:
        raise Rejected(str(doubt))
    if modulus:
        name = next(name for name, rate in rates.items() if rate % modulus)
        period = modulus // gcd(modulus, rates[name])
        if period > MOST_RESIDUES:
            raise Rejected(f"the truss repeats itself only after {period} sizes")
        return Residues(counter=name, modulus=min(period, (bounds[name] or period) + 1))
    rising, falling = max(rates, key=rates.__getitem__), min(rates, key=rates.__getitem__)
    if rates[rising] > 0 > rates[falling] and bounds[rising] is bounds[falling] is None:
        return Comparison(counter=rising, other=falling)
    form = form if form.constant < 0 else -form - 1
    name = rising if doubt.form.constant < 0 else falling
    at = -(form.constant // abs(rates[name]))
    if (rates[name] > 0) != (doubt.form.constant < 0) or at > (bounds[name] or at):
        name = next((name for name in rates if bounds[name]), name)
        at = ((bounds[name] or 1) + 1) // 2
    return Cut(counter=name, at=at)


def _restricted(proof: Proof, loadings: Mapping[str, Loading]) -> Proof:
    """The proof without the states that one result does not need."""
    if not isinstance(proof, Part):
        branches = [_restricted(branch, loadings) for branch in proof.branches]
        return proof.model_copy(update={"branches": branches})
    labels = {label for loading in loadings.values() for label in loading}

    def kept(region: Region) -> Region:
        forces = {state: own for state, own in region.forces.items() if state in loadings}
        return region.model_copy(update={"forces": forces})

    return Part(
        regions={
            label: list(map(kept, regions))
            for label, regions in proof.regions.items()
            if label in labels or not label.startswith("loads.")
        }
    )
