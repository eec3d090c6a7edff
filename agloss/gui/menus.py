"""The window's menus."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtGui import QKeySequence

from agloss.analyses.framework.analysis import Analysis
from agloss.analyses.framework.analysis import Menu as Place
from agloss.analyses.studies.catalogue import ANALYSES, TRANSFORMS
from agloss.analyses.studies.inspection import KIND_WORDS
from agloss.data.roles.roles import RESERVE_ROLES, Role
from agloss.data.roles.words import ROLE_WORDS
from agloss.data.table.column import Kind
from agloss.gui.actions import Action, Menu
from agloss.gui.cards import JOBS
from agloss.gui.help.guides import START
from agloss.gui.help.manual import CONTENTS
from agloss.gui.help.window import show_help
from agloss.gui.sheet.commands import EDITING_TOPIC, TRANSFORMS_TOPIC
from agloss.gui.workspace import Workspace
from agloss.text.language import LANGUAGES, _
from agloss.text.resources import example_study

_KEY = QKeySequence.StandardKey


def menu_bar(window: Workspace) -> list[Menu]:
    graphs = Menu(_("&Graphs"), _analyses(window, Place.GRAPHS))
    return [_file_menu(window), _edit_menu(window), graphs, _analysis_menu(window), _help_menu(window)]


def analysis_context_menu() -> Menu:
    return Menu("", ["rename-analysis", "duplicate-analysis", "delete-analysis", None, "compare", "save-study"])


def questions_menu(window: Workspace) -> Menu:
    jobs = [
        Action(f"job-{job.name}", _(job.title), partial(window.take_up, job), None, window.has_claims) for job in JOBS
    ]
    return Menu(_("New analysis"), jobs, topic=START)


def export_menu() -> Menu:
    return Menu(_("Export"), ["save-pdf", "save-html", "save-xlsx", "save-json", None, "print"])


def table_menu() -> Menu:
    return Menu("", ["update-claims", None, "add-table", "rename-table", "remove-table"])


def cell_menu() -> Menu:
    return Menu("", ["cut", "copy", "paste", "clear", "fill-down", None, "insert-rows", "delete-rows", None, "filter"])


def header_menu() -> Menu:
    roles = _role_items({role: f"role-{role or 'none'}" for role in (*ROLE_WORDS, None)})
    kinds = Menu(_("&Type"), [f"kind-{kind}" for kind in Kind])
    shape = ["rename-column", "insert-column-left", "insert-column-right", "delete-columns"]
    return Menu("", [Menu(_("R&ole"), roles), kinds, None, "sort-up", "sort-down", "filter", None, *shape])


def _role_items(items: Mapping[Role | None, Action | str]) -> list[Action | Menu | str | None]:
    usual = [item for role, item in items.items() if role and role not in RESERVE_ROLES]
    return [*usual, Menu(_("For reserves"), [items[role] for role in RESERVE_ROLES]), None, items[None]]


def _analyses(window: Workspace, place: Place) -> list[Action]:
    def action(analysis: Analysis) -> Action:
        def is_possible() -> bool:
            return window.has_claims() if analysis.needs_claims else not window.document.runner.busy

        start = partial(window.start, analysis)
        return Action(analysis.name, _(analysis.title), start, None, is_possible, topic=analysis.topic)

    return [action(each) for each in ANALYSES.values() if each.menu is place]


def _analysis_menu(window: Workspace) -> Menu:
    commands, on_result = window.result_commands, window.on_result

    def has_two_models() -> bool:
        return len(commands.comparable) > 1

    def is_behind() -> bool:
        return window.has_claims() and bool(window.results.out_of_date)

    compare_topic = "projects.md#comparing-two-loss-models"
    compare = Action(
        "compare", _("&Compare two loss models…"), commands.compare, None, has_two_models, topic=compare_topic
    )
    items = [
        Menu(_("&Loss models"), [*_analyses(window, Place.LOSS_MODELS), None, compare]),
        *_analyses(window, Place.QUESTIONS),
        Menu(_("De&cisions"), _analyses(window, Place.DECISIONS)),
        Menu(_("Reser&ves"), _analyses(window, Place.RESERVES)),
        None,
        Menu(_("&Descriptive"), _analyses(window, Place.DESCRIPTIVE)),
        Menu(_("E&xtremes"), _analyses(window, Place.EXTREMES)),
        Menu(_("D&istributions"), _analyses(window, Place.FITTING)),
        Menu(_("Ra&ting"), _analyses(window, Place.RATING)),
        None,
        Action("run", _("&Run"), window.run, "F5", window.has_claims),
        Action("run-all", _("Run &all"), window.run_all, "Shift+F5", is_behind),
        Action("rename-analysis", _("Re&name this analysis…"), commands.rename, None, on_result),
        Action("duplicate-analysis", _("D&uplicate this analysis"), commands.duplicate, None, on_result),
        Action("delete-analysis", _("D&elete this analysis…"), commands.delete, None, on_result),
    ]
    return Menu(_("&Analysis"), items, topic="projects.md#analyses")


def _help_menu(window: Workspace) -> Menu:
    def page(id: str, title: str, topic: str) -> Action:
        return Action(id, title, partial(show_help, window, topic), topic=topic)

    def language(code: str, name: str) -> Action:
        def is_chosen() -> bool:
            return window.language == code

        return Action(f"language-{code or 'system'}", name, partial(window.choose_language, code), checked=is_chosen)

    def open_tab(name: str) -> None:
        manual = show_help(window, CONTENTS)
        manual.show_tab(getattr(manual, name))

    items = [
        Action("help", _("&Help on this screen"), lambda: show_help(window, window.screen_topic()), "F1"),
        None,
        Action("manual", _("&Contents"), partial(open_tab, "contents")),
        Action("manual-index", _("&Index"), partial(open_tab, "index")),
        Action("manual-search", _("&Search"), partial(open_tab, "search")),
        None,
        page("tutorial", _("&Tutorial"), "first-analysis.md"),
        page("glossary", _("&Glossary"), "glossary.md"),
        None,
        # In both languages, so that it can be found from either.
        Menu(
            "&Language · Idioma",
            [language(code, name) for code, name in {"": _("The system's"), **LANGUAGES}.items()],
            "install.md#language",
        ),
        Action("about", _("&About agloss"), window.show_about),
    ]
    return Menu(_("&Help"), items, topic=CONTENTS)


def _file_menu(window: Workspace) -> Menu:
    files, keeper, document, has_claims = window.files, window.keeper, window.document, window.has_claims

    def idle() -> bool:
        return not document.runner.busy

    def has_file() -> bool:
        return has_claims() and document.table.source.path is not None and len(document.tables) == 1

    def has_rows() -> bool:
        return has_claims() and len(document.table) > 0 and not document.questions

    def has_other_tables() -> bool:
        return has_claims() and len(document.tables) > 1

    def has_analyses() -> bool:
        return has_claims() and bool(window.results.pages)

    def can_print() -> bool:
        return window.on_sheet() or window.has_report()

    examples = [
        Action(
            f"example-{each.name}",
            _(each.title),
            partial(files.open_example, each),
            None,
            idle,
            topic=each.topic,
        )
        for each in ANALYSES.values()
        if example_study(each.name).exists() or each.name in (job.analysis for job in JOBS[1:])
    ]
    projects, saving, tables = "projects.md", "files.md#saving", window.table_commands
    table_items = [
        Action("add-table", _("&Add a table from a file…"), files.add_table, None, has_claims),
        Action("rename-table", _("Re&name this table…"), tables.rename, None, has_claims),
        Action("remove-table", _("&Remove this table…"), tables.remove, None, has_other_tables),
    ]
    items: list[Action | Menu | None] = [
        Action("new", _("&New sheet"), files.new, _KEY.New, idle, topic="sheet.md#editing"),
        Action("open", _("&Open…"), files.choose_and_open, _KEY.Open, idle),
        Menu(_("Open &recent"), [], topic=projects, refill=files.list_recent),
        Action("import", _("Open with a pre&view…"), partial(files.choose_and_open, preview=True), None, idle),
        Action("open-clipboard", _("Open the clip&board"), files.open_clipboard, "Ctrl+Shift+V", idle),
        Action("example", _("Open the &example"), files.open_example, None, idle, topic="first-analysis.md"),
        Menu(_("&More examples"), examples, topic="first-analysis.md"),
        Action("read-again", _("Change &how this file is read…"), files.read_again, None, has_file),
        None,
        Action(
            "update-claims",
            _("&Update the claims from a file…"),
            tables.choose_and_update,
            None,
            has_rows,
            topic="projects.md#updating-the-claims",
        ),
        Menu(_("&Tables"), table_items, topic="projects.md#tables"),
        None,
        Action("save-project", _("&Save the project"), keeper.save, _KEY.Save, has_claims, topic=projects),
        Action(
            "save-project-as", _("Save the project &as…"), keeper.save_as, "Ctrl+Shift+S", has_claims, topic=projects
        ),
        Action("save", _("Save the &claims"), keeper.claims.save, None, has_claims, topic=saving),
        Action("save-as", _("Save the c&laims as…"), keeper.claims.save_as, None, has_claims, topic=saving),
        None,
        Action(
            "board-report",
            _("The pro&ject's report…"),
            window.open_report,
            None,
            has_analyses,
            topic="reports.md#the-projects-report",
        ),
        _export_menu(window),
        Action("print", _("&Print…"), window.print_current, _KEY.Print, can_print, topic="reports.md#printing"),
        None,
        Action("quit", _("&Quit"), window.close, "Ctrl+Q", topic=projects),
    ]
    return Menu(_("&File"), items, topic="files.md")


def _export_menu(window: Workspace) -> Menu:
    commands, results, has_report = window.result_commands, window.results, window.has_report

    def has_analysis() -> bool:
        return window.has_claims() and results.current is not None

    def has_periods() -> bool:
        return has_report() and bool(results.current and results.current.analysis.periods)

    titles = {
        ".pdf": _("Report as P&DF…"),
        ".html": _("Report as a &web page…"),
        ".xlsx": _("Report as an &Excel workbook…"),
        ".json": _("Result as &JSON…"),
    }
    reports = [
        Action(f"save-{extension[1:]}", title, partial(commands.save_report, extension), None, has_report)
        for extension, title in titles.items()
    ]
    periods, study = "reports.md#simulated-periods", "projects.md#as-a-study"
    items = [
        *reports,
        None,
        Action("save-periods", _("Simulated pe&riods…"), commands.save_periods, None, has_periods, topic=periods),
        Action("save-study", _("This analysis as a &study…"), commands.save_study, None, has_analysis, topic=study),
    ]
    return Menu(_("E&xport"), items, topic="reports.md")


def _edit_menu(window: Workspace) -> Menu:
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
        Action("copy", _("&Copy"), window.copy, _KEY.Copy, lambda: on_sheet() or window.has_report()),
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
        Action(
            "problems",
            _("List data pro&blems"),
            window.show_problems,
            None,
            window.has_claims,
            topic="sheet.md#rows-that-cannot-be-used",
        ),
        None,
        Menu(_("Transfor&m"), transforms[:-1], topic=TRANSFORMS_TOPIC),
    ]
    return Menu(_("&Edit"), items, topic=EDITING_TOPIC)


def _column_menu(window: Workspace) -> Menu:
    document, sheet, on_sheet = window.document, window.commands, window.on_sheet

    def has_role(role: Role | None) -> bool:
        roles = document.roles.of_column(document.table.names[sheet.column])
        return role in roles if role else not roles

    def has_kind(kind: Kind) -> bool:
        return document.table.columns[sheet.column].kind is kind

    words: dict[Role | None, str] = {role: _(each.short) for role, each in ROLE_WORDS.items()}
    roles = {
        role: Action(
            f"role-{role or 'none'}", title, partial(sheet.set_role, role), None, on_sheet, partial(has_role, role)
        )
        for role, title in (words | {None: _("Not used")}).items()
    }
    kinds = [
        Action(f"kind-{kind}", _(title), partial(sheet.change_kind, kind), None, on_sheet, partial(has_kind, kind))
        for kind, title in KIND_WORDS.items()
    ]
    items = [
        Menu(_("R&ole"), _role_items(roles), topic="sheet.md#column-roles"),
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
