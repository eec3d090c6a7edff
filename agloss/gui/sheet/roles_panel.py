"""Which column is which, asked in a user's words."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from agloss.data.roles.roles import BOUND_ROLES, LOSS_RUN_ROLES, RESERVE_ROLES, Role, Roles
from agloss.data.roles.words import REPEAT_WORDS, ROLE_WORDS
from agloss.gui.document import Document
from agloss.gui.forms.typed_text import typed_number
from agloss.gui.widgets import HEADING, MARGIN, ComboBox, Fold, Label, column, holding, tooltip
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError

_USUAL = (Role.TIME, Role.AMOUNT, Role.SECTOR, Role.TRUNCATED_BELOW, Role.LIMIT)
_RARE = [role for role in ROLE_WORDS if role not in (*_USUAL, *LOSS_RUN_ROLES, *RESERVE_ROLES)]
_ONE_NUMBER = object()


class RoleChooser(QWidget):
    chosen = Signal(object)

    def __init__(self, role: Role) -> None:
        super().__init__()
        self._role, words = role, ROLE_WORDS[role]
        question = f"{_(words.question)} ({_(words.term)})" if words.term else _(words.question)
        self.box, self.number = ComboBox(), QLineEdit(placeholderText=_("Type the amount"))
        self.box.setAccessibleName(question)
        self.setToolTip(tooltip(_(words.help)))
        self._complaint = Label()
        self.box.activated.connect(self._on_choice)
        self.number.editingFinished.connect(self._on_number)
        self.setLayout(column(Label(question), self.box, self.number, self._complaint, spacing=2))

    def show_role(self, names: list[str], value: str | float | None) -> None:
        is_question = bool(ROLE_WORDS[self._role].term)
        words = _("Yes: column {name}") if is_question else "{name}"
        choices: list[tuple[object, str]] = [(None, _("No") if is_question else _("No column"))]
        choices += [(name, words.format(name=name)) for name in names]
        if self._role in BOUND_ROLES:
            choices.append((_ONE_NUMBER, _("Yes: one amount for all")))
        self.box.offer(choices)
        self.box.choose(_ONE_NUMBER if isinstance(value, float) else value)
        self.number.setText(formatting.exact(value) if isinstance(value, float) else "")
        self.number.setVisible(isinstance(value, float))
        self._complaint.hide()

    def check(self) -> None:
        """Take a number that is still being typed; raise if it is missing or wrong."""
        if self.box.chosen() is _ONE_NUMBER:
            try:
                value = typed_number(self.number.text())
            except InputError as error:
                self.number.setFocus()
                raise InputError(f"{_(ROLE_WORDS[self._role].short)}: {error}") from None
            if value < 0:
                raise InputError(_("Give a number of 0 or more."))
            self.chosen.emit(value)

    def _on_choice(self) -> None:
        if self.box.chosen() is _ONE_NUMBER:
            self.number.show()
            self.number.setFocus()
        else:
            self.number.hide()
            self.chosen.emit(self.box.chosen())

    def _on_number(self) -> None:
        try:
            if self.number.text().strip():
                self.check()
        except InputError as error:
            self._complaint.setText(f"⚠ {error}")
            self._complaint.show()


class RolesPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.choosers = {role: RoleChooser(role) for role in ROLE_WORDS}
        for role, chooser in self.choosers.items():
            chooser.chosen.connect(lambda value, role=role: document.set_roles(document.roles.assigned(role, value)))
        self.net = QCheckBox(_("Amounts are net of the deductible"))
        self.net.setToolTip(tooltip(_("The deductible is added back to each amount, to give the whole loss.")))
        self.net.clicked.connect(lambda on: document.set_roles(replace(document.roles, net_of_deductible=on)))
        self.skip = QCheckBox(_("Leave out unusable rows"))
        self.skip.setToolTip(tooltip(_("Every result then says how many rows were left out, and why.")))
        self.skip.clicked.connect(lambda on: document.set_roles(replace(document.roles, skip_invalid_rows=on)))
        # These two are offered where a row calls for them, and shown here so that they can be taken back.
        self.zero, self.netted = QCheckBox(_("Empty amounts are zero")), QCheckBox(_("Net the negative amounts"))
        self.zero.setToolTip(tooltip(_("A claim with no amount counts as one that cost nothing.")))
        self.zero.clicked.connect(lambda on: document.set_roles(replace(document.roles, zero_empty_amounts=on)))
        self.netted.setToolTip(tooltip(_("They are taken off the claims of their year.")))
        self.netted.clicked.connect(lambda on: document.set_roles(replace(document.roles, net_negative_amounts=on)))

        self.expenses = QCheckBox(_("Add the expenses to each claim"))
        self.expenses.setToolTip(tooltip(_("Unless the amount has them in it already.")))
        self.expenses.clicked.connect(lambda on: document.set_roles(replace(document.roles, add_expenses=on)))
        self.accepted = QCheckBox(_("Accept contradictory rows"))
        self.accepted.setToolTip(tooltip(_("Each claim's latest row stands, and every result says so.")))
        self.accepted.clicked.connect(lambda on: document.set_roles(replace(document.roles, accept_contradictions=on)))
        self.repeats, question = ComboBox(), _("Rows that share a number")
        self.repeats.offer([(None, _("Not said")), *((each, _(words)) for each, words in REPEAT_WORDS.items())])
        self.repeats.setToolTip(tooltip(_("Payments and parts are added up. Of valuations, the last row is used.")))
        self.repeats.setAccessibleName(question)
        self.repeats.activated.connect(
            lambda: document.set_roles(replace(document.roles, repeats=self.repeats.chosen()))
        )
        self._repeats_row = holding(column(Label(question), self.repeats, spacing=2))

        of_loss_run: list[QWidget] = [self.choosers[role] for role in LOSS_RUN_ROLES]
        of_loss_run.insert(1, self._repeats_row)
        self.loss_run = Fold(_("A loss run"), holding(column(*of_loss_run, self.expenses, spacing=MARGIN)))
        rare = [self.choosers[role] for role in _RARE]
        self.fold = Fold(_("Rarer kinds of file"), holding(column(*rare, spacing=MARGIN)))
        self.reserves = Fold(
            _("For reserves"), holding(column(*(self.choosers[role] for role in RESERVE_ROLES), spacing=MARGIN))
        )
        usual: list[QWidget] = [self.choosers[role] for role in _USUAL]
        usual.insert(_USUAL.index(Role.TRUNCATED_BELOW) + 1, self.net)
        heading = Label(_("Which column is which?"), bold=True, scale=HEADING)
        self.setLayout(
            column(
                heading,
                *usual,
                self.skip,
                self.zero,
                self.netted,
                self.accepted,
                self.loss_run,
                self.fold,
                self.reserves,
                None,
                margin=MARGIN,
                spacing=MARGIN,
            )
        )
        document.shown.connect(self._fold_away)
        document.changed.connect(self._refresh)
        document.refused.connect(self._refresh)

    def check(self) -> None:
        for chooser in self.choosers.values():
            chooser.check()

    def _fold_away(self) -> None:
        for fold in (self.loss_run, self.fold, self.reserves):
            fold.heading.setChecked(False)

    def _refresh(self) -> None:
        roles, names = self._document.roles, self._document.table.names
        for role, chooser in self.choosers.items():
            chooser.show_role(names, roles.get(role))
        self.net.setChecked(roles.net_of_deductible)
        self.net.setVisible(roles.truncated_below is not None)
        self.skip.setChecked(roles.skip_invalid_rows)
        self.expenses.setChecked(roles.add_expenses)
        self.expenses.setVisible(roles.expense is not None)
        self.repeats.choose(roles.repeats)
        self._repeats_row.setVisible(bool(roles.repeats or (roles.claim_id and not roles.transaction_time)))
        for box, is_on in (
            (self.zero, roles.zero_empty_amounts),
            (self.netted, roles.net_negative_amounts),
            (self.accepted, roles.accept_contradictions),
        ):
            box.setChecked(is_on)
            box.setVisible(is_on)
        self.fold.setVisible(any(_is_relevant(role, roles) for role in _RARE))
        self.loss_run.setVisible(any(_is_relevant(role, roles) for role in LOSS_RUN_ROLES))
        for role, chooser in self.choosers.items():
            # A claim number alone changes no figure.
            if role not in (*_USUAL, Role.CLAIM_ID) and roles.get(role) is not None:
                fold = self.fold if role in _RARE else self.loss_run if role in LOSS_RUN_ROLES else self.reserves
                fold.heading.setChecked(True)
            chooser.setVisible(_is_relevant(role, roles))


def _is_relevant(role: Role, roles: Roles) -> bool:
    """In a triangle, or in catastrophes' percentages, the roles of single claims only get in the way."""
    triangle = (Role.ORIGIN, Role.DEVELOPMENT, Role.CUMULATIVE, Role.INCREMENTAL)
    own = triangle if roles.origin else (Role.PERIOD, Role.REPORTED_PERCENT) if roles.reported_percent else tuple(Role)
    if role is Role.TRANSACTION_TYPE and not (roles.transaction_time or roles.transaction_type):
        return False
    return role in (*own, Role.SECTOR) or roles.get(role) is not None
