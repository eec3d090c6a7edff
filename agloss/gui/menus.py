"""The window's menus."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QKeySequence

from agloss.analyses.analysis import Menu as Place
from agloss.analyses.catalogue import ANALYSES, TRANSFORMS
from agloss.analyses.inspection import KIND_WORDS
from agloss.data.column import Kind
from agloss.data.language import _
from agloss.data.roles import Role
from agloss.gui.actions import Action, Menu
from agloss.gui.help import CONTENTS
from agloss.gui.sheet.words import ROLE_WORDS

if TYPE_CHECKING:
    from agloss.gui.window import MainWindow

_KEY = QKeySequence.StandardKey


def menu_bar(window: "MainWindow") -> list[Menu]:
    descriptive = Menu(_("&Descriptive"), _analyses(window, Place.DESCRIPTIVE))
    loss_models = Menu(_("&Loss models"), _analyses(window, Place.LOSS_MODELS))
    analysis = [
        descriptive,
        loss_models,
        None,
        Action("run", _("&Run"), window.run, "F5", window.has_claims),
        Action("remove-analysis", _("Re&move this analysis"), window.results.remove_current, None, window.on_result),
    ]
    help_items = [
        Action("manual", _("&Manual"), partial(window.show_help, CONTENTS)),
        Action("help", _("&Help on this screen"), window.show_help, "F1"),
        None,
        Action("about", _("&About agloss"), window.show_about),
    ]
    return [
        _file_menu(window),
        _edit_menu(window),
        Menu(_("&Graphs"), _analyses(window, Place.GRAPHS)),
        Menu(_("&Analysis"), analysis),
        Menu(_("&Help"), help_items),
    ]


def cell_menu() -> Menu:
    return Menu("", ["cut", "copy", "paste", "clear", "fill-down", None, "insert-rows", "delete-rows", None, "filter"])


def header_menu() -> Menu:
    roles = [*(f"role-{role}" for role in ROLE_WORDS), "role-none"]
    kinds = Menu(_("&Type"), [f"kind-{kind}" for kind in Kind])
    shape = ["rename-column", "insert-column-left", "insert-column-right", "delete-columns"]
    return Menu("", [Menu(_("R&ole"), roles), kinds, None, "sort-up", "sort-down", "filter", None, *shape])


def _analyses(window: "MainWindow", place: Place) -> list[Action]:
    chosen = [analysis for analysis in ANALYSES.values() if analysis.menu is place]
    return [Action(each.name, _(each.title), partial(window.start, each), None, window.has_claims) for each in chosen]


def _file_menu(window: "MainWindow") -> Menu:
    files, document = window.files, window.document

    def idle() -> bool:
        return not document.runner.busy

    def has_file() -> bool:
        return window.has_claims() and document.table.source.path is not None

    items = [
        Action("new", _("&New sheet"), files.new, _KEY.New, idle),
        Action("open", _("&Open…"), files.choose_and_open, _KEY.Open, idle),
        Action("import", _("Open with a &preview…"), partial(files.choose_and_open, preview=True), None, idle),
        Action("open-clipboard", _("Open the &clipboard"), files.open_clipboard, "Ctrl+Shift+V", idle),
        Action("example", _("Open the &example"), files.open_example, None, idle),
        Action("read-again", _("Change &how this file is read…"), files.read_again, None, has_file),
        None,
        Action("save", _("&Save the claims"), files.save, _KEY.Save, window.has_claims),
        Action("save-as", _("Save the claims &as…"), files.save_as, "Ctrl+Shift+S", window.has_claims),
        Action("save-result", _("Save the &result as JSON…"), window.save_result, None, window.has_report),
        None,
        Action("quit", _("&Quit"), window.close, "Ctrl+Q"),
    ]
    return Menu(_("&File"), items)


def _edit_menu(window: "MainWindow") -> Menu:
    document, sheet, on_sheet = window.document, window.commands, window.on_sheet
    transforms: list[Action | None] = []
    for group in TRANSFORMS:
        transforms += [
            Action(each.name, _(each.title) + "…", partial(sheet.transform, each), None, on_sheet) for each in group
        ]
        transforms.append(None)
    items = [
        Action("undo", _("&Undo"), document.undo, _KEY.Undo, lambda: window.has_claims() and bool(document.undo_label)),
        Action("redo", _("&Redo"), document.redo, _KEY.Redo, lambda: window.has_claims() and bool(document.redo_label)),
        None,
        Action("cut", _("Cu&t"), sheet.cut, _KEY.Cut, on_sheet),
        Action("copy", _("&Copy"), sheet.copy, _KEY.Copy, on_sheet),
        Action("paste", _("&Paste"), window.paste, _KEY.Paste, on_sheet),
        Action("clear", _("Cl&ear cells"), sheet.clear, _KEY.Delete, on_sheet),
        Action("fill-down", _("Fill &down"), sheet.fill_down, "Ctrl+D", on_sheet),
        Action("select-all", _("Select &all"), window.sheet.view.selectAll, _KEY.SelectAll, on_sheet),
        None,
        Action("insert-rows", _("&Insert rows above"), sheet.insert_rows, None, on_sheet),
        Action("delete-rows", _("Delete ro&ws"), sheet.delete_rows, None, on_sheet),
        _column_menu(window),
        None,
        Action("find", _("&Find and replace…"), sheet.find, _KEY.Find, on_sheet),
        Action("filter", _("Fi&lter…"), sheet.filter, "Ctrl+L", on_sheet),
        Action("problems", _("List data pro&blems"), window.show_problems, None, window.has_claims),
        None,
        Menu(_("Transfor&m"), transforms[:-1]),
    ]
    return Menu(_("&Edit"), items)


def _column_menu(window: "MainWindow") -> Menu:
    document, sheet, on_sheet = window.document, window.commands, window.on_sheet

    def has_role(role: Role | None) -> bool:
        roles = document.roles.of_column(document.table.names[sheet.column])
        return role in roles if role else not roles

    def has_kind(kind: Kind) -> bool:
        return document.table.columns[sheet.column].kind is kind

    words: dict[Role | None, str] = {role: _(each.short) for role, each in ROLE_WORDS.items()}
    roles = [
        Action(f"role-{role or 'none'}", title, partial(sheet.set_role, role), None, on_sheet, partial(has_role, role))
        for role, title in (words | {None: _("Not used")}).items()
    ]
    kinds = [
        Action(f"kind-{kind}", _(title), partial(sheet.change_kind, kind), None, on_sheet, partial(has_kind, kind))
        for kind, title in KIND_WORDS.items()
    ]
    items = [
        Menu(_("R&ole"), roles),
        Menu(_("&Type"), kinds),
        None,
        Action("sort-up", _("Sort &ascending"), partial(sheet.sort, descending=False), None, on_sheet),
        Action("sort-down", _("Sort d&escending"), partial(sheet.sort, descending=True), None, on_sheet),
        None,
        Action("rename-column", _("Re&name…"), sheet.rename_column, None, on_sheet),
        Action(
            "insert-column-left", _("Insert a column to the le&ft"), partial(sheet.insert_column, 0), None, on_sheet
        ),
        Action(
            "insert-column-right", _("Insert a column to the &right"), partial(sheet.insert_column, 1), None, on_sheet
        ),
        Action("delete-columns", _("&Delete columns"), sheet.delete_columns, None, on_sheet),
    ]
    return Menu(_("C&olumn"), items)
