"""The words by which headers and margins are known, in lower case and without accents."""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache

from ...._data.figures import FIGURES

_VOCABULARY = {
    "supply": FIGURES["supply"].headers,
    "demand": FIGURES["demand"].headers,
    "total": """total totals sum subtotal summe gesamt gesamtsumme insgesamt somme totale totaal
        suma razem celkem summa toplam jumlah osszes osszesen teljes
        итого всего сумма 合计 总计 合計 합계 σ""",
    "source": """from source sources src origin origins supplier suppliers plant plants factory
        factories mill mills depot depots worker workers agent agents
        von quelle werk lieferant origine depart usine origen desde origem origenes origens da van
        откуда 产地""",
    "destination": """to destination destinations dest dst target sink customer customers
        client clients shop shops market markets store stores job jobs task tasks
        nach ziel kunde senke vers arrivee destino hasta cliente destinazione naar
        destinos clientes kunden bestemming куда 销地""",
    "cost": FIGURES["costs"].headers,
    "profit": """profit profits revenue revenues gewinn deckungsbeitrag benefice beneficio
        beneficios ganancia ganancias lucro profitto winst zysk keuntungan прибыль 利润""",
    # These mean profit unless they qualify a cost, as in `Rate with margin`.
    "gain": """profitability margin margins contribution contributions earnings income payoff
        payoffs gewinne erlos erlose marge marges benefices utilidad utilidades ingreso ingresos
        margen lucros receita receitas margem profitti ricavo ricavi zyski laba доход доходы
        прибуток 收益 利益 이익""",
    "quantity": "quantity qty amount units volume menge quantite cantidad quantidade quantita",
    "plan": """plan shipment shipments shipped ship sent send flow flows allocation allocations
        assignment assignments assigned decision decisions variable variables solution changing
        delivered deliveries transported quantity quantities amounts load loads xij transportplan
        transportmengen mengen liefermengen losung variablen quantites envios cantidades solucion
        variaveis quantidades solucao asignacion szallitando план перевозок решение 运量""",
    "sum": """shipped sent received delivered used out inflow outflow flow lhs assigned allocated
        slack surplus unused unmet met remaining left difference excess actual supplied satisfied
        geliefert erhalten versandt genutzt envoye recu livre enviado recibido recebido inviato
        ricevuto kielegitett kihasznalt вывезено ввезено""",
    # Under these, `10-12` is a name.
    "class": """shift shifts slot slots window hours time times days week weeks month months period
        size sizes age ages band class group zone code id schicht zeit turno horario""",
    "measure": """distance distances km miles priority penalty penalties potential potentials rank
        share percent latitude longitude lat lon ui vj entfernung distancia""",
    # A caption with one of these is about the whole sheet, not about the block under it.
    "title": "problem model example exercise probleme problema modell modelo modele задача",
    "maximize": """maximize maximise maximization maximisation maximiser maximizar maximieren
        maximierung massimizzare""",
    "limit": """max maximum maximal min minimum minimal limit limits cap caps bound bounds upper
        lower ub lb quota ceiling maxload maxflow maxqty minqty uij lij grenze obergrenze
        untergrenze capacity capacities kapazitat capacite capacidad capacidade capacita capaciteit
        limite maximo minimo massimo limiet лимит 上限 下限""",
    "least": "min minimum minimal least lower lb minimo minima mindest mindestmenge untergrenze",
    # A plan decides these, so their least and their most are limits and not corners.
    "decided": "production output orders",
    "site": "depot depots warehouse warehouses hub hubs node nodes site sites dc terminal lager",
    "product": """product products item items sku skus commodity commodities article articles
        material materials grade grades produkt artikel ware produit producto produto prodotto""",
    "period": """period periods week weeks wk day days month months quarter quarters year years
        season seasons date woche monat jahr periode semaine mois annee semana mes periodo jan feb
        mar apr may jun jul aug sep sept oct nov dec january february march april june july august
        september october november december mon tue wed thu fri sat sun monday tuesday wednesday
        thursday friday saturday sunday spring summer autumn winter""",
    "carrier": FIGURES["carriers"].headers,
    # After `low` or `high`, these make a kind of goods or a time of it, and not a corner.
    "kind": "season saison priority grade quality tier speed fat sulphur sulfur tide",
    "status": """status open closed active inactive enabled disabled allowed permitted forbidden
        prohibited banned blocked suspended unavailable offen gesperrt geschlossen aktiv statut
        ouvert ferme abierto cerrado activo aperto chiuso gesloten статус 状态""",
    # These may stand beside a role's word without making a name of it.
    "filler": """total grand unit units per of in the id name code daily weekly monthly annual
        yearly day week month year fuzzy t kg tons tonnes pallets shipping transport quantity""",
}
_WORDS = {role: frozenset(text.split()) for role, text in _VOCABULARY.items()}
# These only qualify other words, and may be names as well.
_QUALIFYING = "least", "decided", "site", "product", "period", "carrier", "kind"
_KNOWN = frozenset().union(*(x for role, x in _WORDS.items() if role not in _QUALIFYING))
_ALL_WORDS = frozenset().union(*_WORDS.values())
_SIGNS = {
    spelling: sign
    for sign, spellings in {"≤": "≤ ≦ ⩽ <= =< <", "≥": "≥ ≧ ⩾ >= => >", "=": "= =="}.items()
    for spelling in spellings.split()
}
_UNIT = re.compile(r"(?<=.)[(\[][^()\[\]]*[)\]]$")
_WORD = re.compile(r"[^\W\d_]+|\d+")
CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
# The symbols of the textbooks, such as `c_ij`, are one word each.
_SYMBOL = re.compile(r"\b([a-z])_(?=(ij|i|j)\b)")
# Some languages join words, and the last gives the meaning: `Kundenbedarf`, `Versandkosten`.
_JOINED = (
    *("kapazitat", "kapacitas", "capaciteit", "angebot", "bestand"),
    *("nachfrage", "bedarf", "kosten", "koltseg"),
)
_HEADS = {role: tuple(known.intersection(_JOINED)) for role, known in _WORDS.items()}
_LONGEST = 100
# What follows one of these is the name of a measure, or of one corner of it.
MEASURE_MARKS = "Measure: ", *(f"Measure {corner}: " for corner in "abcd")
_BEFORE_NAMES = "'", *MEASURE_MARKS


def split(label: str) -> list[str]:
    """The words of a label. One that is marked as a name, as by an apostrophe, has none."""
    return [] if len(label) > _LONGEST or label.startswith(_BEFORE_NAMES) else list(_split(label))


# Each label is asked about many roles in a row.
@lru_cache(maxsize=1024)
def _split(label: str) -> list[str]:
    if not label.isascii():
        letters = unicodedata.normalize("NFKD", label)
        label = "".join(x for x in letters if not unicodedata.combining(x))
        label = unicodedata.normalize("NFC", label)
    if "_" in label:
        label = _SYMBOL.sub(r"\1", label)
    return _WORD.findall((label if label.istitle() else CAMEL.sub(" ", label)).casefold())


def mentions(label: str, role: str) -> bool:
    """Whether any word of the label has this role, as in `Cost by road`."""
    parts, heads = split(label), _HEADS[role]
    return not _WORDS[role].isdisjoint(parts) or any(x.endswith(heads) for x in heads and parts)


def names(label: str, *roles: str) -> bool:
    """Whether the label says one of these roles and no more: `Demand (t)`, but not `Demand 2`."""
    label = label[: _LONGEST + 1]
    found = set(split(_UNIT.sub("", label) if label.endswith((")", "]")) else label))
    if found.isdisjoint(_KNOWN) or not found <= _ALL_WORDS:
        return False
    rest = found - _WORDS["filler"]
    return any(rest <= _WORDS[role] and not found.isdisjoint(_WORDS[role]) for role in roles)


def of(role: str) -> frozenset[str]:
    return _WORDS[role]


def is_known(word: str) -> bool:
    return word in _KNOWN or word.endswith(_JOINED)


def is_filler(label: str, *roles: str) -> bool:
    """Whether the label says nothing, or nothing but these roles."""
    if len(label) > _LONGEST or label.startswith(_BEFORE_NAMES):
        return False
    return not set(split(_UNIT.sub("", label))).difference(*(_WORDS[x] for x in ("filler", *roles)))


def names_sum(label: str) -> bool:
    """Whether the label is that of a sum over a plan: `Shipped`, `Total cost`, `Unmet demand`."""
    is_sum = mentions(label, "sum") or mentions(label, "total") or split(label) == ["in"]
    return is_sum and is_filler(label, "sum", "total", "supply", "demand", "cost", "quantity")


def speaks_of_profit(label: str) -> bool:
    return mentions(label, "profit") or (mentions(label, "gain") and not mentions(label, "cost"))


def says_maximize(heading: str) -> bool:
    """As `Maximize the total`, `Max profit`, `Max Z` and `Profit maximization` do."""
    parts = split(heading)
    is_short = parts[:1] == ["max"] and (parts[1:] == ["z"] or speaks_of_profit(heading))
    return is_short or any(word in _WORDS["maximize"] for word in parts[:1] + parts[-1:])


def sign(text: str) -> str:
    """≤, = or ≥ for a cell that compares its neighbours, and "" for any other."""
    return _SIGNS.get(text.strip("'\" ").replace(" ", ""), "") if len(text) < 8 else ""


def fold(name: object) -> str:
    """The same text for names that differ only in letter case, spacing or Unicode form."""
    text = str(name)
    if text.isascii():
        return " ".join(text.lower().split())
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


@cache
def known(text: str) -> frozenset[str]:
    return frozenset(word for entry in text.split() for word in split(entry))


def without_unit(header: str) -> str:
    return _UNIT.sub("", header[:200])


def has(header: str, among: frozenset[str]) -> bool:
    return not among.isdisjoint(split(header))
