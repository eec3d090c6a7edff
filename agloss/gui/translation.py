"""The window's language, with Qt's own dialogs, numbers and dates."""

from PySide6.QtCore import QLibraryInfo, QLocale, QTranslator
from PySide6.QtWidgets import QApplication

from agloss.text import formatting
from agloss.text.language import LANGUAGES, best_language, use_language
from agloss.text.region import Region


def speak(application: QApplication, chosen: str) -> None:
    """In the language chosen, or else the system's."""
    language = chosen if chosen in LANGUAGES else best_language(QLocale.system().uiLanguages())
    use_language(language)
    system = QLocale.system()
    name = formatting.follow_region(language, Region(system.name(), system.decimalPoint(), system.groupSeparator()))
    QLocale.setDefault(system if name == system.name() else QLocale(name))
    for earlier in application.findChildren(QTranslator):
        application.removeTranslator(earlier)
    translator = QTranslator(application)
    if translator.load(f"qtbase_{language}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        application.installTranslator(translator)
