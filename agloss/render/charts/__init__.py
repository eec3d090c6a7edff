"""A chart description on the screen, on paper and in files."""

import os

# Left to itself, pyqtgraph takes whichever Qt binding it finds first.
os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
