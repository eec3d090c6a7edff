"""The names under which the parts of a report are stored. They are part of the project format, and never change.

A class may be renamed or moved freely. A renamed field keeps its stored name through `renamed`. A new field is added
here and needs a default, which older files then get.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from agloss.analyses.framework import charts, record, report
from agloss.text import messages


@dataclass(frozen=True)
class StoredKind:
    name: str
    type: type
    keys: str  # parted by spaces
    renamed: Mapping[str, str] = field(default_factory=dict)  # from a key to the field that now holds it

    @property
    def fields(self) -> dict[str, str]:
        """By key."""
        return {key: self.renamed.get(key, key) for key in self.keys.split()}


_KINDS = (
    StoredKind(
        "Report",
        report.Report,
        "analysis answer detail options notes tables topics overview pending highlights rows_used title verdict "
        "remedies records basis history trust glance factors_to_ultimate figures key_table lead currency language",
        {"verdict": "misfit", "trust": "verdict"},
    ),
    StoredKind(
        "Table",
        report.Table,
        "name title headings rows shown in_summary percent_rows remark shaded links hint is_working folded",
    ),
    StoredKind("Heading", report.Heading, "key label format words holds_dates optional"),
    StoredKind("Topic", report.Topic, "title charts table subject lead"),
    StoredKind("Lead", report.Lead, "label analysis changes choices"),
    StoredKind("Overview", report.Overview, "tables topic_at"),
    StoredKind("Basis", report.Basis, "text reconciliation rows_used remedies"),
    StoredKind("Verdict", report.Verdict, "level reason record remedy"),
    StoredKind("Glance", report.Glance, "figures chart table other_model"),
    StoredKind("PastAndNext", report.PastAndNext, "chart table"),
    StoredKind("Chart", charts.Chart, "name title x y series markers stripes right remark density_step"),
    StoredKind("Axis", charts.Axis, "title scale logarithmic limits whole_numbers categories unit"),
    StoredKind("Series", charts.Series, "label style x y tone captions on_right_axis shade x_end y_end tips"),
    StoredKind("Marker", charts.Marker, "label x tone handle"),
    StoredKind("Handle", charts.Handle, "option places values"),
    StoredKind("Stripe", charts.Stripe, "label bottom top"),
    StoredKind("Record", record.Record, "title version day data options"),
    StoredKind("DataRecord", record.DataRecord, "file sha256 edited rows rows_used settings"),
    StoredKind("Setting", record.Setting, "key label text"),
    StoredKind("Note", messages.Note, "level code text former_code"),
    StoredKind("Remedy", messages.Remedy, "label changes transform note asks_for"),
)
SCHEMA = {kind.type: kind for kind in _KINDS}
