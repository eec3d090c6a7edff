"""The words that columns are known by."""

import re

from agloss.text.names import words


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


DATE_WORDS = _vocabulary("date dates datetime timestamp fecha fechas dol")
TIME_WORDS = DATE_WORDS | _vocabulary(
    "time year month day period when anio ano mes dia tiempo instante ejercicio periodo"
)
OCCURRENCE_WORDS = _vocabulary("accident occurrence occurred loss event incident ocurrencia siniestro accidente")
LATER_WORDS = _vocabulary(
    "report reported settlement settled closed payment paid birth policy inception "
    "declaracion notificacion cierre pago nacimiento poliza liquidacion"
)
REPORT_WORDS = _vocabulary("report reported notified notification declaracion declarado notificacion comunicacion")
SETTLEMENT_WORDS = _vocabulary("settlement settled closed closure finalised cierre liquidacion")
ORIGIN_WORDS = _vocabulary("origin ay uwy underwriting origen cohort cohorte")
DEVELOPMENT_WORDS = _vocabulary("development dev lag desarrollo")
CUMULATIVE_WORDS = _vocabulary("cumulative cum accumulated acumulado acumulados acumulada")
INCREMENTAL_WORDS = _vocabulary("incremental increment increments incremento incrementos")
PERCENT_WORDS = _vocabulary("percent percentage pct porcentaje")
GAP_WORDS = _vocabulary("gap gaps interarrival tau between since intervalo transcurrido entre espera")
AMOUNT_WORDS = _vocabulary("amount amounts amt cuantia importe monto severity")
MONEY_WORDS = AMOUNT_WORDS | _vocabulary(
    "loss losses cost claim paid payment incurred value size total indemnity "
    "coste costo perdida pago pagado indemnizacion valor danio danios"
)
IDENTIFIER_WORDS = _vocabulary("id no nr num number numero ref reference code codigo policy poliza expediente")
EVENT_WORDS = _vocabulary("event evento occurrence incident accident catastrophe suceso siniestro claim")
SECTOR_WORDS = _vocabulary("sector line lob ramo linea")
GROUP_WORDS = SECTOR_WORDS | _vocabulary(
    "group class category type segment cover coverage peril branch department "
    "grupo clase categoria tipo cobertura garantia segmento"
)
DEDUCTIBLE_WORDS = _vocabulary("deductible retention excess threshold franquicia deducible retencion umbral")
LIMIT_WORDS = _vocabulary("limit cap limite tope")
TRUNCATION_WORDS = _vocabulary("truncated truncation truncado truncada truncamiento")
CENSORING_WORDS = _vocabulary("censored censoring capped censurado censurada censura")
LEFT_WORDS = _vocabulary("left below lower under izquierda izq inferior")
RIGHT_WORDS = _vocabulary("right above upper derecha der superior")

PAID_WORDS = _vocabulary("paid payments pagos pagado")
COUNT_WORDS = _vocabulary("count counts number")
RATE_WORDS = _vocabulary("factors ratios")
WORKINGS_WORDS = _vocabulary(
    "workings working calc calcs calculation calculations summary pivot notes readme lookup resumen calculos notas "
    "resume calculs resumo zusammenfassung berechnung"
)
SHARED_BY_ROWS = DEDUCTIBLE_WORDS | LIMIT_WORDS | TIME_WORDS | IDENTIFIER_WORDS | GROUP_WORDS | ORIGIN_WORDS
_DEVELOPMENT_NAMES = DEVELOPMENT_WORDS | _vocabulary(
    "d dy m q t x y age year years yr month months quarter period anio anios ano mes meses trimestre periodo"
)
HEADER_WORDS = TIME_WORDS | MONEY_WORDS | GROUP_WORDS | GAP_WORDS | DEDUCTIBLE_WORDS | LIMIT_WORDS | {"id"}


def development_number(name: str) -> float | None:
    """The one number in a name such as “12”, “Dev 3” or “24 months”. A date counts as a year, with a fraction."""
    if dated := re.fullmatch(r"([12][0-9]{3})-([01][0-9])-[0-9]{2}", name):
        return int(dated[1]) + (int(dated[2]) - 1) / 12
    found = re.fullmatch(r"[^0-9]{0,20}?([0-9]{1,6}(?:\.[0-9]+)?)[^0-9]{0,20}", name)
    is_other = not _DEVELOPMENT_NAMES.issuperset(words(name))
    return None if is_other or not found else float(found[1])
