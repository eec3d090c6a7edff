"""The words for a claim's status, and for the kind of a transaction."""

from enum import IntEnum

from agloss.data.parsing import vocabulary
from agloss.data.parsing.flags import flag_value
from agloss.text.names import words


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_OPEN = _words(
    "o op opn r ro open opened reopen reopened pending outstanding active unsettled ongoing progress litigation "
    "reserved abierto abierta reabierto reabierta pendiente tramite tramitacion curso ouvert rouvert reouvert cours "
    "aberto aberta reaberto pendente offen wiedereroffnet"
)
_CLOSED = _words(
    "c cl cls clsd f closed close reclosed settled final finalised finalized complete completed cwp cwop cnp nil "
    "denied declined rejected repudiated withdrawn void cancelled cerrado cerrada terminado terminada liquidado "
    "liquidada finalizado rehusado rechazado anulado clos cloture ferme regle encerrado fechado geschlossen "
    "abgeschlossen erledigt"
)
_NEGATIONS = _words("not no non nao nicht partly partially")
_RESERVE = _words("reserve reserves res rsv estimate outstanding case reserva provision ruckstellung rueckstellung")
_RECOVERY = _words(
    "recovery recoveries rec recovered salvage subrogation subro refund recobro recupero salvamento recours "
    "ressarcimento regress"
)


class Movement(IntEnum):
    PAYMENT = 0
    RESERVE = 1
    RECOVERY = 2


def says_open(text: str, heading: str) -> bool | None:
    """None for text that is no status. Yes and no answer a heading such as “Closed”."""
    asked = vocabulary.heading_words(heading)
    asks_open, asks_closed = not asked.isdisjoint(_OPEN - {"o", "r"}), not asked.isdisjoint(_CLOSED - {"c", "f", "cl"})
    if text and asks_open != asks_closed and (answer := flag_value(text)) is not None:
        return answer == asks_open
    said = set(words(text))
    if said & _CLOSED:
        return bool(said & (_NEGATIONS | {"reopened"}))
    return True if said & _OPEN else None


def movement_of(text: str) -> Movement:
    """Whatever is neither a reserve nor a recovery is a payment."""
    said = set(words(text))
    if said & _RESERVE:
        return Movement.RESERVE
    return Movement.RECOVERY if said & _RECOVERY else Movement.PAYMENT
