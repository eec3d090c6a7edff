"""The total by the loss model's two engines."""

from functools import partial

import numpy as np

from agloss.core.classical.problem import Answer, Problem
from agloss.core.engines import exact
from agloss.core.engines.compound import Compound, Part
from agloss.core.engines.simulation import simulate
from agloss.core.engines.strata import FINE_TABLE, ClaimSampler
from agloss.core.engines.variables import TOTAL, LayeredAmounts, Summands
from agloss.core.estimation.long_tails import infinite_summary
from agloss.core.estimation.summary import rescaled, summarise_simulated
from agloss.core.work import Stream, Work, generator


def by_fft(problem: Problem, work: Work) -> tuple[Answer, float]:
    """With the relative error that the engine could not get under."""
    compound, unit = problem.compound, problem.severity.grain or 1.0
    if problem.severity.grain:
        terms = compound.parts[0].terms
        compound = Compound((Part(problem.counts, Summands(np.rint(terms.values / unit), terms.mass)),), True)
    solved = exact.exact_summary(compound, problem.levels, work)
    summary = rescaled(solved.summary, unit)
    amounts = problem.amounts / unit * (1 + 1e-12)
    survival = np.array(work.map(partial(exact.survival, compound), amounts.tolist()))
    return Answer(summary.figures, survival, summary.distribution), solved.error


def by_simulation(problem: Problem, periods: int, seed: int, work: Work) -> Answer:
    """The total by Monte Carlo, over so many periods."""
    amounts = problem.severity.amounts
    sampler = ClaimSampler(LayeredAmounts(amounts.distribution, ()), 0, FINE_TABLE)
    seeding = partial(generator, seed, Stream.SIMULATION, 0)
    totals = simulate(sampler, problem.counts, periods, seeding, work).of(TOTAL)
    if grain := problem.severity.grain:
        # The sampler's table averages two amounts where they meet.
        totals = grain * np.rint(totals / grain)
    summary = summarise_simulated(totals, problem.levels, whole_numbers=False)
    summary = infinite_summary(summary, amounts.finite_moments())
    survival = np.array([np.mean(totals > amount * (1 + 1e-12)) for amount in problem.amounts])
    return Answer(summary.figures, survival, summary.distribution)
