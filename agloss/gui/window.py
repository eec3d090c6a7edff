"""The main window: the workspace with its menus, its title, dropped files and closing."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QItemSelectionModel, QPoint, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QResizeEvent

from agloss.gui import dialogs, menus
from agloss.gui.focus import move_focus
from agloss.gui.tasks import Runner
from agloss.gui.toolbar import Toolbar
from agloss.gui.workspace import Workspace
from agloss.text import formatting
from agloss.text.language import _, ngettext


class MainWindow(Workspace):
    def __init__(self, home: Path) -> None:
        super().__init__(home)
        self._may_close = False
        self._build_menus()
        for signal in (self.keeper.changed, self.document.runner.busy_changed, self.tabs.currentChanged):
            signal.connect(self._refresh)
        self.setAcceptDrops(True)
        self._restore_layout()
        self._refresh()

    def begin(self, file: Path | None, action: str = "") -> None:
        """Once the window is showing. `action` was asked for while it was loading."""
        if self.recovery.offer():
            return
        if file:
            self.files.open(file)
        elif action:
            self.menu_actions[action].trigger()

    def _build_menus(self) -> None:
        view = self.sheet.view
        for menu in menus.menu_bar(self):
            self.menuBar().addMenu(self.menu_actions.build(menu))
        build, tabs = self.menu_actions.build, self.sheet.table_tabs.bar
        self.toolbar = Toolbar(self.menu_actions, build(menus.questions_menu(self)), build(menus.export_menu()))
        self.tabs.setCornerWidget(self.toolbar)
        self.table_menu = build(menus.table_menu())
        tabs.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        tabs.customContextMenuRequested.connect(self._show_table_menu)
        tabs.tabBarDoubleClicked.connect(lambda: self.menu_actions["rename-table"].trigger())
        self.cell_menu = self.menu_actions.build(menus.cell_menu())
        self.header_menu = self.menu_actions.build(menus.header_menu())
        for widget in (view, view.verticalHeader()):
            widget.customContextMenuRequested.connect(
                lambda point, widget=widget: self.cell_menu.popup(widget.viewport().mapToGlobal(point))
            )
        view.horizontalHeader().customContextMenuRequested.connect(self._show_header_menu)
        view.horizontalHeader().sectionDoubleClicked.connect(lambda: self.menu_actions["rename-column"].trigger())
        self.analysis_menu, analyses = self.menu_actions.build(menus.analysis_context_menu()), self.results.list
        analyses.customContextMenuRequested.connect(lambda point: self.analysis_menu.popup(analyses.mapToGlobal(point)))
        analyses.itemDoubleClicked.connect(lambda: self.menu_actions["rename-analysis"].trigger())

    def focusNextPrevChild(self, next: bool) -> bool:
        return move_focus(self, forward=next) or super().focusNextPrevChild(next)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        if urls and all(url.isLocalFile() for url in urls) and not self.document.runner.busy:
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls()]
        # After the drop has returned, since a question asked during it would hold up the file manager.
        QTimer.singleShot(0, self, lambda: self.files.open_together(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.sheet.view.finish_typing()
        if not self._may_close:
            question = _("A file is still being written. Quit without it?")
            if self.exports.runner.busy and dialogs.ask(self, question, _("Quit"), risky=True) != 0:
                event.ignore()
                return
            if self.keeper.has_unsaved_work:
                event.ignore()
                self.keeper.after_keeping_work(self._close_anyway)
                return
        self.shut_down()

    def shut_down(self) -> None:
        layout = {"geometry": self.saveGeometry(), "panes": self.results.saveState()}
        self.preferences.change(**{key: state.toBase64().toStdString() for key, state in layout.items()})
        for runner in self.findChildren(Runner):
            runner.shut_down()
        self.recovery.shut_down()

    def _restore_layout(self) -> None:
        remembered = self.preferences.read()
        self.preferences.place(self)
        self.results.restoreState(QByteArray.fromBase64(remembered.panes.encode()))

    def _close_anyway(self) -> None:
        self._may_close = True
        QTimer.singleShot(0, self, self.close)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.toolbar.arrange(self.width())

    def _show_table_menu(self, point: QPoint) -> None:
        tabs = self.sheet.table_tabs.bar
        if tabs.tabAt(point) >= 0:
            tabs.setCurrentIndex(tabs.tabAt(point))
            self.table_menu.popup(tabs.mapToGlobal(point))

    def _show_header_menu(self, point: QPoint) -> None:
        view = self.sheet.view
        section = view.horizontalHeader().logicalIndexAt(point)
        if section < 0:
            return
        if not any(section in area.columns for area in view.areas()):
            view.selectColumn(section)
        view.selectionModel().setCurrentIndex(
            view.sheet.index(max(view.rowAt(0), 0), section), QItemSelectionModel.SelectionFlag.NoUpdate
        )
        self.header_menu.popup(view.horizontalHeader().viewport().mapToGlobal(point))

    def _refresh(self) -> None:
        document, rows = self.document, len(self.document.table)
        self.menu_actions.refresh()
        for id, plain, named, label in (
            ("undo", _("&Undo"), _("&Undo: {step}"), document.undo_label),
            ("redo", _("&Redo"), _("&Redo: {step}"), document.redo_label),
        ):
            self.menu_actions[id].setText(named.format(step=label) if label else plain)
        self.sheet.set_locked(document.runner.busy)
        self.selection.setVisible(self.on_sheet())
        name = self.keeper.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – agloss" if document.is_open else "agloss[*]")
        self.setWindowModified(self.keeper.has_unsaved_work)
        size = ngettext("{count} row", "{count} rows", rows).format(count=formatting.exact(rows))
        self._size.setText(size if document.is_open else "")
