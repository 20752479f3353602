"""The words that head limits, prices, statuses and carriers, in lower case and without accents."""

from __future__ import annotations

from ...._data.figures import FIGURES
from . import corners, words
from .words import has, known, without_unit


def _declared(name: str) -> tuple[frozenset[str], frozenset[str]]:
    return known(FIGURES[name].headers), known(FIGURES[name].hints)


CAPACITY, UPPER = _declared("capacity")
LOWER, _ = _declared("minimum")
SHORTAGE, PENALTY = _declared("shortage_cost")
SURPLUS, STORAGE = _declared("surplus_cost")

BOUND = known("limit limits bound bounds grenze schranke limite borne cota limiet лимит")
# Beside a limit's word, these show that it is the route's.
ROUTE = known(
    """route routes lane lanes arc arcs edge link leg road pipe flow load shipment shipments
    strecke fluss trajet flux ruta rota arco flujo fluxo tratta flusso"""
)
# These add nothing to a limit's word.
AMOUNT = known(
    """available remaining
    quantity qty amount units unit volume contract contracted committed allowed t kg ton tons
    tonnes pallets per day week month year daily weekly monthly annual total fuzzy transport
    shipping of in on the de la du di del der menge quantite cantidad quantidade quantita"""
)
# With such a unit, `Min` and `Max` limit something other than an amount.
OTHER_UNIT = known("hours days km miles mi kmh mph eur usd gbp")

# With one of these, even a capacity is not in the unit of the supply.
VEHICLE = known(
    "truck trucks lorry lorries vehicle vehicles trip trips percent lkw camion camiones"
)

COMPOUND_PRICE = known("fehlmengenkosten uberschusskosten lagerkosten")

STATUS = known("status statut статус 状态")
# These may head a part of an address as well.
STATE = known("state estado stato etat zustand situacao durum состояние")
OPEN = known(
    """open opened active enabled allowed permitted available usable operational operating
    feasible offen geoffnet aktiv erlaubt verfugbar frei ouvert ouverte actif autorise
    disponible abierto abierta activo activa permitido permitida aberto aberta ativo ativa
    aperto aperta attivo attiva actief toegestaan otwarta otwarty aktywna открыт открыта открыто
    开放"""
)
CLOSED = known(
    """closed shut inactive disabled forbidden prohibited banned blocked suspended unavailable
    excluded infeasible geschlossen gesperrt inaktiv verboten ferme fermee inactif interdit
    interdite cerrado cerrada inactivo inactiva prohibido prohibida fechado fechada inativo
    inativa bloqueado bloqueada chiuso chiusa inattivo vietato gesloten zamknieta zamkniety
    закрыт закрыта закрыто 关闭"""
)
YES = known("yes y true t 1 on ja j wahr oui vrai si sim verdadero vero tak evet да 是")
NO = known("no n false f 0 off nein falsch non faux nao falso nee nie hayir нет 否")
NOT = known("not non no nicht pas nao niet не")
IS = known("is ist est es flag")


ENDS = UPPER | LOWER
_TELLING = ENDS | CAPACITY | BOUND
OF_LIMITS = _TELLING | ROUTE | AMOUNT


def limit_words(header: str) -> list[str]:
    """The words of a header that names a limit on an amount: `Max load (t)`, but not `Max days`."""
    if "%" in header or has(header, VEHICLE):
        return []
    for text in header, without_unit(header):
        parts = words.split(text)
        if not _TELLING.isdisjoint(parts) and all(map(_is_known, parts)):
            return [] if has(header, OTHER_UNIT) and CAPACITY.isdisjoint(parts) else parts
    return []


def _is_known(word: str) -> bool:
    return word in OF_LIMITS or bool(corners.corner_tag(word)) or corners.rank(word) is not None
