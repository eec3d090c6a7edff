"""Every analysis, by its name in a study, and every transformation."""

from agloss.analyses.descriptive import DESCRIPTIVE
from agloss.analyses.loss_model.run import LOSS_MODEL
from agloss.analyses.sample_chart import SAMPLE_CHART
from agloss.analyses.transforms import arithmetic, claims, times

ANALYSES = {analysis.name: analysis for analysis in (LOSS_MODEL, DESCRIPTIVE, SAMPLE_CHART)}
# In groups, as the Edit menu shows them.
TRANSFORMS = (times.TRANSFORMS, arithmetic.TRANSFORMS, claims.TRANSFORMS)
