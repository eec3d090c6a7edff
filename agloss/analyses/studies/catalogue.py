"""Every analysis, by its name in a study, and every transformation."""

from agloss.analyses.burning_cost.run import BURNING_COST
from agloss.analyses.decisions.capital import CAPITAL
from agloss.analyses.decisions.programmes import PROGRAMMES
from agloss.analyses.decisions.questions import CAPTIVE, DEDUCTIBLE, REBATE
from agloss.analyses.descriptive import DESCRIPTIVE
from agloss.analyses.extremes.exceedances import EXCEEDANCES
from agloss.analyses.extremes.thresholds import EXTREME_CLAIMS
from agloss.analyses.fitting.compound import COMPOUND
from agloss.analyses.fitting.fit import FIT
from agloss.analyses.fitting.individual import INDIVIDUAL_RISK
from agloss.analyses.framework.analysis import Analysis
from agloss.analyses.graphs.box_plot import BOX_PLOT
from agloss.analyses.graphs.density import DENSITY
from agloss.analyses.graphs.distribution import DISTRIBUTION
from agloss.analyses.graphs.histogram import HISTOGRAM
from agloss.analyses.graphs.periods import PERIODS
from agloss.analyses.graphs.quantiles import QUANTILES
from agloss.analyses.graphs.sample_chart import SAMPLE_CHART
from agloss.analyses.graphs.scatter import SCATTER
from agloss.analyses.loss_model.backtest import BACKTEST
from agloss.analyses.loss_model.run import LOSS_MODEL
from agloss.analyses.pricing.credibility import CREDIBILITY
from agloss.analyses.pricing.exposure_rating import EXPOSURE_RATING
from agloss.analyses.pricing.increased_limits import INCREASED_LIMITS
from agloss.analyses.pricing.layer_price import LAYER_PRICE
from agloss.analyses.reserves.ibnr.run import IBNR
from agloss.analyses.reserves.loss_index import LOSS_INDEX
from agloss.analyses.reserves.open_claims.run import OPEN_CLAIMS
from agloss.analyses.reserves.reporting import CATASTROPHE_REPORTING
from agloss.analyses.reserves.triangle.run import TRIANGLE
from agloss.analyses.transforms import arithmetic, claims, sectors, times
from agloss.data.claims.risk_profiles import is_risk_profile
from agloss.data.roles.roles import Roles
from agloss.data.table.table import ClaimTable

_GRAPHS = (SAMPLE_CHART, PERIODS, DENSITY, HISTOGRAM, DISTRIBUTION, BOX_PLOT, SCATTER, QUANTILES)
_DECISIONS = (DEDUCTIBLE, CAPTIVE, REBATE, PROGRAMMES)
_RESERVES = (OPEN_CLAIMS, IBNR, TRIANGLE, CATASTROPHE_REPORTING, LOSS_INDEX)
ANALYSES = {
    analysis.name: analysis
    for analysis in (
        LOSS_MODEL,
        BURNING_COST,
        BACKTEST,
        LAYER_PRICE,
        CAPITAL,
        *_DECISIONS,
        EXPOSURE_RATING,
        INCREASED_LIMITS,
        CREDIBILITY,
        EXTREME_CLAIMS,
        EXCEEDANCES,
        FIT,
        COMPOUND,
        INDIVIDUAL_RISK,
        *_RESERVES,
        DESCRIPTIVE,
        *_GRAPHS,
    )
}
# In groups, as the Edit menu shows them.
TRANSFORMS = (times.TRANSFORMS, arithmetic.TRANSFORMS, claims.TRANSFORMS, sectors.TRANSFORMS)


def main_analysis(table: ClaimTable, roles: Roles) -> Analysis:
    """The one that a sheet with these roles is for."""
    if roles.origin:
        return TRIANGLE
    if roles.reported_percent:
        return CATASTROPHE_REPORTING
    return EXPOSURE_RATING if not (roles.time or roles.gap) and is_risk_profile(table) else LOSS_MODEL
