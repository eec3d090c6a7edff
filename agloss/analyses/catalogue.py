"""Every analysis, by its name in a study."""

from agloss.analyses.descriptive import DESCRIPTIVE
from agloss.analyses.loss_model.run import LOSS_MODEL
from agloss.analyses.sample_chart import SAMPLE_CHART

ANALYSES = {analysis.name: analysis for analysis in (LOSS_MODEL, DESCRIPTIVE, SAMPLE_CHART)}
