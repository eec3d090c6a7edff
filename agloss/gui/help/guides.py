"""The page that explains each screen to an actuary. Each links to the reference, which has the study's keys."""

from agloss.analyses.framework.analysis import Analysis, Menu

START, SHEET = "guide-projects.md", "guide-sheet.md"
_BY_MENU = {
    Menu.GRAPHS: "guide-exploring.md",
    Menu.DESCRIPTIVE: "guide-exploring.md",
    Menu.EXTREMES: "guide-extremes.md",
    Menu.FITTING: "guide-extremes.md",
    Menu.LOSS_MODELS: "guide-forecast.md",
    Menu.QUESTIONS: "guide-pricing.md",
    Menu.RATING: "guide-pricing.md",
    Menu.DECISIONS: "guide-decisions.md",
    Menu.RESERVES: "guide-reserves.md",
}


def guide_to(analysis: Analysis) -> str:
    return _BY_MENU[analysis.menu]
