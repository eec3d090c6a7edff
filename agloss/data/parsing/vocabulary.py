"""The words that columns are known by, in English, Spanish, French, Portuguese and German, without accents.

Spanish ñ is written ni, and a German umlaut either bare or with its e.
"""

import re
from functools import lru_cache

from agloss.text.names import words

_KNOWN: set[str] = set()


def _vocabulary(text: str) -> frozenset[str]:
    _KNOWN.update(text.split())
    return frozenset(text.split())


# Times.
DATE_WORDS = _vocabulary("date dates datetime timestamp dt dte dol doa doi fecha fechas fec fch data dat datum")
YEAR_WORDS = _vocabulary("year yr fy ay anio ano ejercicio annee exercice exercicio jahr")
TIME_WORDS = (
    DATE_WORDS
    | YEAR_WORDS
    | _vocabulary(
        "time month day period when quarter mes dia tiempo instante periodo trimestre mois jour periode monat tag "
        "zeit zeitpunkt quartal"
    )
)
OCCURRENCE_WORDS = _vocabulary(
    "accident acc occurrence occurence occurred occur occ loss event incident injury damage crash fire alarm service "
    "dol doa doi ay ocurrencia ocurr ocur ocu siniestro stro sin accidente evento hecho survenance surv sinistre "
    "evenement ocorrencia ocorr sinistro acidente schaden schad unfall ereignis eintritt"
)
REPORT_WORDS = _vocabulary(
    "report reported rpt rptd notified notification notice advised fnol declaracion declarado notificacion "
    "comunicacion denuncia aviso reporte declaration decl comunicacao melde meldung gemeldet anzeige"
)
FILING_WORDS = REPORT_WORDS | _vocabulary(
    "received filed filing lodged submitted open opened entry entered created registered made apertura recepcion "
    "registro radicacion ouverture reception abertura eingang erfassung"
)
SETTLEMENT_WORDS = _vocabulary(
    "settlement settled settle closed close closure closing finalised finalized resolved resolution disposition "
    "judgment cierre liquidacion cloture reglement encerramento liquidacao abschluss regulierung"
)
PAYMENT_DATE_WORDS = _vocabulary("paid pay payment pmt check cheque comptroller pago paiement pagamento zahlung")
OTHER_DATE_WORDS = _vocabulary(
    "birth dob born policy pol inception effective eff expiry expiration expiracion exp bind renewal hire hired "
    "valuation evaluation valued asof extract snapshot update updated modified last reopen reopened end finish "
    "construction built model vehicle auto licence license uw uwy underwriting nacimiento nac poliza vigencia corte "
    "vencimiento emision fin valoracion actualizacion naissance effet echeance souscription contrat inventaire "
    "nascimento apolice proposta fim geburt geburts vertrag vertrags ablauf stichtag bau ende trans transaction"
)
GAP_WORDS = _vocabulary("gap gaps interarrival tau between intervalo transcurrido entre espera")

# Money, from the whole cost of a claim to what is no cost at all.
ULTIMATE_WORDS = _vocabulary("ultimate ult")
INCURRED_WORDS = ULTIMATE_WORDS | _vocabulary(
    "incurred incur incrd inc incurrido incurridos siniestralidad encouru incorrido aufwand aufwendungen"
)
PAID_WORDS = _vocabulary(
    "paid pd payment payments pmt payout payouts settlement settled award awarded judgment judgement verdict close "
    "disposition compensation indemnity approved reimbursed pago pagos pagado pagada liquidado indemnizacion "
    "indemnizado paye paiement paiements regle reglement reglements indemnite indemnisation indemnise pagamento "
    "indenizacao indenizado zahlung zahlungen gezahlt bezahlt entschadigung entschaedigung leistung"
)
AMOUNT_WORDS = _vocabulary(
    "amount amounts amt cuantia importe imp monto mto montant mnt mt valor vl vlr betrag hohe hoehe severity"
)
LOSS_WORDS = _vocabulary(
    "loss losses cost costs damage damages dmg charge charges coste costes costo costos perdida perdidas danio danios "
    "cout couts perte pertes dommage dommages custo custos prejuizo perda dano danos kosten schaden verlust"
)
CURRENCY_WORDS = _vocabulary("usd eur gbp chf aud cad brl mxn dkk dollar dollars euro euros pounds pesos reais")
VAGUE_MONEY_WORDS = _vocabulary("claim claims clm value size sum siniestro sinistre sinistro valeur wert summe suma")
TOTAL_WORDS = _vocabulary("total totals tot ttl all overall combined global totale gesamt")
CLAIMED_WORDS = _vocabulary(
    "claimed demand demanded requested sought asked billed charged submitted initial first original previous prior "
    "reclamado reclamada solicitado inicial reclame demande pedido forderung gefordert"
)
PART_WORDS = _vocabulary(
    "outstanding os ocr reserve reserves reserved res resv rsv unpaid future recovery recoveries recovered recourse "
    "salvage subrogation subro reinsurance ceded expense expenses alae lae ulae fee fees legal attorney defence "
    "defense interest tax vat copay coinsurance denied reserva reservas pendiente recobro recobros recupero gastos "
    "honorarios provision provisions psap recours frais honoraires pendente despesa despesas salvados ressarcimento "
    "ruckstellung rueckstellung regress"
)
NET_WORDS = _vocabulary("net neto neta nette liquido netto after")
GROSS_WORDS = _vocabulary("gross bruto bruta brut brute brutto before")
PREMIUM_WORDS = _vocabulary("premium premiums prem gwp prima primas prime premio pramie praemie beitrag cotisation")
EXPOSURE_WORDS = _vocabulary(
    "insured tiv tsi coverage liability exposure salary wage wages payroll income revenue turnover price capital "
    "budget property vehicle veh building market replacement asegurada asegurado salario precio assure assuree "
    "salaire prix segurada segurado versicherung versicherungs gehalt"
)
MONEY_WORDS = INCURRED_WORDS | PAID_WORDS | AMOUNT_WORDS | LOSS_WORDS | VAGUE_MONEY_WORDS | {"total"}

# Numbers that are no money.
IDENTIFIER_WORDS = _vocabulary(
    "id no nr num nbr number nro numero nummer ref reference key code cd cod codigo zip zipcode postcode postal plz "
    "cep fips phone docket expediente dossier index row seq center centre"
)
COUNT_WORDS = _vocabulary(
    "count counts cnt nb nbre number qty quantity freq frequency injuries injured deaths fatalities casualties killed "
    "persons people victims vehicles units witnesses children affected cantidad heridos muertos nombre quantite "
    "quantidade qtd qtde anzahl menge"
)
DURATION_WORDS = _vocabulary(
    "age days weeks months years hours hour minutes duration lag delay term edad dias meses anios anos horas duracion "
    "demora jours duree delai anciennete idade duracao prazo alter tage monate jahre dauer"
)
MEASURE_WORDS = _vocabulary(
    "litres liters litre liter litros gallons barrels bbl bbls mcf kg tons tonnes acres hectares area volume weight "
    "length width depth height speed mph km miles magnitude temperature lat latitude lon lng long longitude latitud "
    "longitud superficie flache population"
)
PERCENT_WORDS = _vocabulary("percent percentage pct porcentaje pourcentage percentual prozent")
RATE_WORDS = PERCENT_WORDS | _vocabulary(
    "rate ratio ratios factor factors score probability share average avg mean per tasa taux taxa quote faktor"
)

# The terms of the cover.
DEDUCTIBLE_WORDS = _vocabulary(
    "deductible deductable deduct ded retention sir excess threshold franquicia deducible retencion umbral franchise "
    "franquia selbstbehalt selbstbeteiligung"
)
LIMIT_WORDS = _vocabulary("limit lim cap limite tope plafond deckungssumme hochstgrenze")
TRUNCATION_WORDS = _vocabulary("truncated truncation truncado truncada truncamiento tronque troncature")
CENSORING_WORDS = _vocabulary("censored censoring capped censurado censurada censura censure zensiert")
LEFT_WORDS = _vocabulary("left below lower under izquierda izq inferior gauche esquerda links")
RIGHT_WORDS = _vocabulary("right above upper derecha der superior droite direita rechts")

# Groups.
SECTOR_WORDS = _vocabulary("sector line lob ramo linea secteur branche setor sparte")
COVER_WORDS = _vocabulary("cover coverage peril segment cobertura garantia segmento garantie deckung gefahr")
SECTOR_COMPANIONS = _vocabulary(
    "of de du business name type desc description insurance claim policy product major main negocio nombre tipo "
    "seguro lib libelle nom nome nm ds versicherungs code cod codigo"
)
GROUP_WORDS = (
    SECTOR_WORDS
    | COVER_WORDS
    | _vocabulary("group class category type branch department grupo clase categoria tipo categorie classe art")
)
EVENT_WORDS = _vocabulary("event evento occurrence incident accident catastrophe suceso siniestro claim")
POLICY_WORDS = _vocabulary("policy poliza police apolice")

# Loss runs.
CLAIM_WORDS = _vocabulary("claim clm case loss siniestro stro sinistre sinistro schaden")
AS_AT_WORDS = _vocabulary(
    "valuation evaluation valued eval val asof extract snapshot corte valoracion valuacion inventaire arrete stichtag "
    "bewertung"
)
TRANSACTION_WORDS = PAYMENT_DATE_WORDS | _vocabulary(
    "trans transaction txn trx tran movement posting posted booking booked accounting movimiento transaccion "
    "mouvement movimento buchung"
)
SOURCE_WORDS = _vocabulary("sheet file hoja archivo fichero")
STATUS_WORDS = _vocabulary("status state open closed settled estado situacion statut etat situacao stand")
RESERVE_WORDS = _vocabulary(
    "outstanding os ocr reserve reserves reserved res resv rsv unpaid reserva reservas pendiente provision provisions "
    "psap pendente ruckstellung rueckstellung"
)
EXPENSE_WORDS = _vocabulary("expense expenses alae lae defence defense gastos frais despesa despesas")

# Triangles, and the sheets that hold them.
ORIGIN_WORDS = _vocabulary("origin ay uwy underwriting origen cohort cohorte origine origem anfall")
DEVELOPMENT_WORDS = _vocabulary("development dev lag desarrollo developpement desenvolvimento abwicklung abwicklungs")
VALUATION_WORDS = _vocabulary("calendar valuation evaluation calendario calendaire inventaire kalender age maturity")
CUMULATIVE_WORDS = _vocabulary("cumulative cum accumulated acumulado acumulados acumulada cumule cumul kumuliert")
INCREMENTAL_WORDS = _vocabulary("incremental increment increments incremento incrementos")
WORKINGS_WORDS = _vocabulary(
    "workings working calc calcs calculation calculations summary pivot notes readme lookup resumen calculos notas "
    "resume calculs resumo zusammenfassung berechnung"
)

HEADER_WORDS = TIME_WORDS | MONEY_WORDS | GROUP_WORDS | GAP_WORDS | DEDUCTIBLE_WORDS | LIMIT_WORDS | {"id"}
# What a merged cell says of every row that it spans.
SHARED_BY_ROWS = (
    DEDUCTIBLE_WORDS | LIMIT_WORDS | YEAR_WORDS | IDENTIFIER_WORDS | GROUP_WORDS | ORIGIN_WORDS | POLICY_WORDS
)

_DEVELOPMENT_NAMES = DEVELOPMENT_WORDS | _vocabulary(
    "d dy m q t x y age year years yr month months quarter period anio anios ano mes meses trimestre periodo"
)
# Words that would otherwise be cut into others, and those that only join others.
_vocabulary("claimant claimants incidental coverages settlor fiscal status state start begin to on at in for")
_SHORTEST_STEM, _LONGEST_WORD = 5, 40


@lru_cache(maxsize=4096)
def heading_words(name: str) -> frozenset[str]:
    """With those that are joined up, as in “totalincurred” or “Schadendatum”, taken apart."""
    found = {part for word in words(name[:200]) for part in _known_parts(word) or _known_end(word)}
    signs = {
        "%": "percent",
        "#": "number",
        "º": "number",
        "°": "number",
        "$": "usd",
        "€": "eur",
        "£": "gbp",
        "&": "and",
        "+": "and",
    }
    phrases = {r"\bas[ _]?(?:of|at)\b": "asof", r"\bo/s\b": "os", r"\bto[ _]date\b": "cumulative"}
    found |= {word for sign, word in signs.items() if sign in name}
    return frozenset(found | {word for pattern, word in phrases.items() if re.search(pattern, name.lower())})


def mentions(name: str, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(heading_words(name))


@lru_cache(maxsize=4096)
def _known_parts(word: str, *, is_rest: bool = False) -> tuple[str, ...]:
    """The known words that make it up, the longest first; none if there are no such. Short ones join only long ones."""
    if word in _KNOWN:
        return (word,)
    for length in range(min(len(word), _LONGEST_WORD) - 2, 1, -1):
        head, rest = word[:length], word[length:]
        # German puts an s between two words.
        parts = head in _KNOWN and (
            _known_parts(rest, is_rest=True) or (rest[0] == "s" and _known_parts(rest[1:], is_rest=True))
        )
        if parts and (is_rest or len(word) / (len(parts) + 1) >= 3):
            return (head, *parts)
    return ()


def _known_end(word: str) -> tuple[str, ...]:
    """The word, with any long known one that it ends in: the last part of a compound says what it is."""
    ends = (word[start:] for start in range(3, len(word) - _SHORTEST_STEM + 1))
    return word, *[end for end in ends if end in _KNOWN][:1]


def development_number(name: str) -> float | None:
    """The one number in a name such as “12”, “Dev 3” or “24 months”. A date counts as a year, with a fraction."""
    if dated := re.fullmatch(r"([12][0-9]{3})-([01][0-9])-[0-9]{2}", name):
        return int(dated[1]) + (int(dated[2]) - 1) / 12
    found = re.fullmatch(r"[^0-9]{0,20}?([0-9]{1,6}(?:\.[0-9]+)?)[^0-9]{0,20}", name)
    is_other = not _DEVELOPMENT_NAMES.issuperset(words(name))
    return None if is_other or not found else float(found[1])
