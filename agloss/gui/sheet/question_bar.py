"""The one question that stands between a new file and its first answer."""

from functools import partial

from PySide6.QtWidgets import QGridLayout, QPushButton

from agloss.gui.document import Document
from agloss.gui.widgets import GAP, Label, Tinted, button, column, empty, row, without_shortcut
from agloss.text.language import _
from agloss.text.messages import shortened

_LONGEST_LABEL = 34


class QuestionBar(Tinted):
    def __init__(self, document: Document) -> None:
        super().__init__("info")
        self._document = document
        self.label = Label(bold=True).selectable()
        self.buttons: list[QPushButton] = []
        self._answers = QGridLayout()
        self._answers.setColumnStretch(1, 1)
        self._answers.setVerticalSpacing(3)
        dismiss = button(_("I will set this myself"), document.dismiss_question)
        self.setLayout(column(self.label, self._answers, row(None, dismiss), margin=GAP, spacing=4))
        document.changed.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        questions = self._document.questions
        self.setVisible(bool(questions))
        empty(self._answers)
        self.buttons = []
        for question in questions[:1]:
            self.label.setText(question.text)
            for line, answer in enumerate(question.answers):
                label = without_shortcut(shortened(answer.label, _LONGEST_LABEL))
                self.buttons.append(button(label, partial(self._document.answer, question.key, answer.value)))
                self._answers.addWidget(self.buttons[-1], line, 0)
                self._answers.addWidget(Label(answer.detail), line, 1)
