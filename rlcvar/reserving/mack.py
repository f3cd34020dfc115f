"""Mack's (1993) standard error of the chain-ladder reserve.

His variance is proportional to the amount reached. Here it is proportional to that amount's size,
which is the same for positive amounts and stays a variance for negative ones.
"""

from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.reserving.averages import nil_for_nan, volume_average
from rlcvar.reserving.chain_ladder import development_pairs, to_ultimate
from rlcvar.reserving.projection import Projection


@dataclass(frozen=True)
class MackSigma:
    """How the origins' own link ratios vary about their average."""

    sigma: Floats
    """For each step. All NaN if no step was seen twice."""
    measured: Bools
    """The steps whose sigma comes from their own data, and not from their neighbours'."""
    cells: Floats
    """Origins by steps: the residuals of the measured steps, each in units of its sigma; NaN elsewhere."""

    @property
    def residuals(self) -> Floats:
        return self.cells[~np.isnan(self.cells)]


def mack_sigma(projection: Projection, ignored: Bools | None = None) -> MackSigma:
    """Measure sigma on the origins that were averaged, less the `ignored` cells (origins by steps)."""
    if ignored is not None:
        return _measured_sigma(projection, ignored)
    if "sigma" not in projection.worked_out:
        projection.worked_out["sigma"] = _measured_sigma(projection, None)
    sigma: MackSigma = projection.worked_out["sigma"]
    return sigma


def _measured_sigma(projection: Projection, ignored: Bools | None) -> MackSigma:
    before, after = pairs_for_sigma(projection, projection.cumulative, projection.pairs)
    if ignored is not None:
        before, after = np.where(ignored, np.nan, before), np.where(ignored, np.nan, after)
    return sigma_of_pairs(before, after)


def pairs_for_sigma(
    projection: Projection, cumulative: Floats, averaged: tuple[Floats, Floats]
) -> tuple[Floats, Floats]:
    """Those `averaged`, except that the latest origin alone shows no scatter, and borrows that of all."""
    return development_pairs(cumulative, None, projection.excluded) if projection.last == 1 else averaged


def sigma_of_pairs(before: Floats, after: Floats) -> MackSigma:
    """From the amounts before and after each step, as `development_pairs` gives them."""
    average, root = volume_average(before, after), np.sqrt(np.abs(before))
    usable = root > 0  # a step from zero has no link ratio
    errors = np.divide(after - average * before, root, out=np.zeros(before.shape), where=usable)
    errors[np.abs(errors) <= 1e-12 * root] = 0  # rounding is not scatter
    count = usable.sum(axis=0)
    measured = count > 1
    sigma = np.sqrt((errors**2).sum(axis=0) / np.maximum(count - 1, 1))
    pooled = usable & measured & (sigma > 0)
    residuals = np.divide(errors, sigma, out=np.full(errors.shape, np.nan), where=pooled)
    return MackSigma(_fill_in(sigma, measured), measured, residuals)


def _fill_in(sigma: Floats, measured: Bools) -> Floats:
    """Mack's rule for a step seen once; the nearest measured sigma where two earlier ones are lacking."""
    known = measured.tolist()
    if True not in known:
        return np.full(sigma.shape, np.nan)
    sigma, first = sigma.copy(), known.index(True)
    for step in (step for step, own in enumerate(known) if not own):
        if step < first + 2:
            sigma[step] = sigma[first]
        else:
            earlier, previous = sigma[step - 2], sigma[step - 1]
            sigma[step] = min(previous**2 / earlier, earlier, previous) if earlier > 0 else 0
    return sigma


def estimation_shares(projection: Projection) -> Floats:
    """The variance of each step's average link ratio, in units of its sigma squared."""
    before, _ = projection.pairs
    before = nil_for_nan(before)
    volume = before.sum(axis=0)
    return np.divide(np.abs(before).sum(axis=0), volume**2, out=np.zeros(volume.shape), where=volume != 0)


def carried_variances(projection: Projection) -> Floats:
    """Each step's sigma squared, at ultimate: an error made in one step grows with all the later ones."""
    return mack_sigma(projection).sigma ** 2 * to_ultimate(projection.ratios, projection.tail)[1:] ** 2


def standard_errors(projection: Projection) -> tuple[Floats, float]:
    """For each origin and for the total; NaN where sigma cannot be measured. The tail is one more step."""
    if "errors" not in projection.worked_out:
        projection.worked_out["errors"] = _standard_errors(projection)
    errors: tuple[Floats, float] = projection.worked_out["errors"]
    return errors


def _standard_errors(projection: Projection) -> tuple[Floats, float]:
    carried, share = carried_variances(projection), estimation_shares(projection)
    future = projection.ahead > 0
    exposed = projection.ahead * nil_for_nan(projection.completed[:, :-1])
    final = projection.completed[:, -1]
    process = np.where(future, np.abs(exposed) * carried, 0).sum(axis=1)
    process += np.abs(final) * projection.tail_sigma**2
    estimation = np.where(future, exposed**2 * share * carried, 0).sum(axis=1)
    estimation += (final * projection.tail_se) ** 2
    # Origins share the estimated ratios, so those errors add up before they are squared.
    shared = np.where(future.any(axis=0), exposed.sum(axis=0) ** 2 * share * carried, 0).sum()
    shared += (final.sum() * projection.tail_se) ** 2
    return np.sqrt(process + estimation), float(np.sqrt(process.sum() + shared))
