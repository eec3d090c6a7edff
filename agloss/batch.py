"""A study run from the command line, with the files that it is to write."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from agloss.analyses.framework.report import Report
from agloss.analyses.studies.study import Study, load_study
from agloss.core.work import Work
from agloss.data.writing import tables as writing
from agloss.render.export import check_destination, has_charts, prepare_to_draw, save_report
from agloss.text.language import _
from agloss.text.messages import InputError


@dataclass(frozen=True)
class Batch:
    study: Study
    reports: Sequence[Path]
    periods: Path | None

    @classmethod
    def prepare(cls, source: Path, reports: Sequence[Path], periods: Path | None) -> "Batch":
        """Whatever can be refused is refused before the work starts."""
        for path in reports:
            check_destination(path)
        study = load_study(source)
        if periods:
            check_destination(periods, writing.EXTENSIONS)
            if study.analysis.periods is None:
                raise InputError(_("This analysis simulates no periods. Leave out --periods-out."))
        for path in filter(None, [*reports, periods]):
            if path.exists() and study.file and study.file.exists() and path.samefile(study.file):
                raise InputError(
                    _("Cannot write {file}, which holds the claims. Choose another name.").format(file=path)
                )
        if any(map(has_charts, reports)):
            prepare_to_draw()
        return cls(study, reports, periods)

    def run(self, work: Work) -> Report:
        analysis, outputs = self.study.analysis, len(self.reports) + bool(self.periods)
        end = 0.7 if outputs else 1
        request = self.study.request(work.part(0, 0.1))
        *_earlier, report = analysis.reports(request, work.part(0.1, end))
        for index, path in enumerate(self.reports):
            save_report(report, path, work.part(end, 1).step(index, outputs))
        if self.periods and analysis.periods:
            step = work.part(end, 1).step(outputs - 1, outputs)
            writing.write_table(analysis.periods(request, step.part(0, 0.2)), self.periods, step.part(0.2, 1))
        return report
