"""The form of any options dataclass."""

from typing import Any

from PySide6.QtWidgets import QWidget

from agloss.analyses.fitting.fields import ModelName, ModelNames
from agloss.analyses.fitting.typed import DistributionField, TypedField
from agloss.analyses.framework import fields, table_fields
from agloss.analyses.framework.development_options import DevelopmentFactors
from agloss.analyses.framework.options import Spec
from agloss.analyses.loss_model.correlations import CorrelationField
from agloss.analyses.pricing.profile import ProfileField
from agloss.analyses.pricing.tower import TowerField
from agloss.analyses.reserves.triangle.choices import MethodChoices
from agloss.analyses.reserves.triangle.links import LinkEdits
from agloss.gui.forms import editors
from agloss.gui.forms.correlation_editor import CorrelationEditor
from agloss.gui.forms.distribution_editor import DistributionButton, DistributionEditor
from agloss.gui.forms.editor_form import EditorForm
from agloss.gui.forms.editors import Context, Editor, LineEditor
from agloss.gui.forms.factor_editor import FactorEditor
from agloss.gui.forms.layer_editor import LayerEditor
from agloss.gui.forms.links_editor import LinksEditor
from agloss.gui.forms.method_choice_editor import MethodChoiceEditor
from agloss.gui.forms.model_editors import ModelEditor, ModelListEditor
from agloss.gui.forms.pattern_editor import PatternEditor
from agloss.gui.forms.profile_editor import ProfileEditor
from agloss.gui.forms.programme_editor import ProgrammeEditor
from agloss.gui.forms.renaming_editor import RenamingEditor
from agloss.gui.forms.schedule_editor import ScheduleEditor
from agloss.gui.forms.tower_editor import TowerEditor
from agloss.gui.widgets import tooltip
from agloss.text.language import _

_EDITORS: dict[type[fields.Field], type[Editor]] = {
    fields.Choice: editors.ChoiceEditor,
    fields.Boolean: editors.ChoiceEditor,
    fields.ColumnName: editors.ColumnEditor,
    fields.FlagColumn: editors.ColumnEditor,
    fields.SectorName: editors.SectorEditor,
    fields.Bound: editors.BoundEditor,
    fields.Share: editors.ShareEditor,
    fields.Factor: FactorEditor,
    fields.HorizonField: editors.HorizonEditor,
    fields.PeriodField: editors.HorizonEditor,
    fields.Choices: editors.ChoicesEditor,
    fields.CutPoints: LayerEditor,
    ModelName: ModelEditor,
    ModelNames: ModelListEditor,
    DistributionField: DistributionEditor,
    TypedField: DistributionEditor,
    LinkEdits: LinksEditor,
    MethodChoices: MethodChoiceEditor,
    TowerField: TowerEditor,
    ProfileField: ProfileEditor,
    CorrelationField: CorrelationEditor,
    DevelopmentFactors: PatternEditor,
    fields.SectorRenaming: RenamingEditor,
    table_fields.ScheduleField: ScheduleEditor,
}
_ON_ONE_LINE: dict[type[Editor], type[Editor]] = {
    LayerEditor: LineEditor,
    PatternEditor: LineEditor,
    DistributionEditor: DistributionButton,
}


def make_editor(spec: Spec, context: Context, *, optional: bool, one_line: bool = False) -> Editor:
    kind = _EDITORS.get(type(spec.field), LineEditor)
    editor: Editor
    if isinstance(spec.field, table_fields.Entries):
        editor = ProgrammeEditor(spec, Form(spec.field.kind(), context))
    else:
        editor = (_ON_ONE_LINE.get(kind, kind) if one_line else kind)(spec, optional)
    editor.setToolTip(tooltip(_(spec.help)))
    (editor.focusProxy() or editor).setAccessibleName(_(spec.label))
    editor.set_context(context)
    return editor


class Form(EditorForm):
    def __init__(self, options: Any, context: Context, extra: QWidget | None = None) -> None:
        super().__init__(options, context, make_editor, extra)
