"""The words that head limits, prices, statuses and carriers, in lower case and without accents."""

from __future__ import annotations

import re

from . import corners, words


def _known(text: str) -> frozenset[str]:
    return frozenset(word for entry in text.split() for word in words.split(entry))


UPPER = _known(
    """max maximum maximal upper ub upperbound maxload maxflow maxqty maxcap ceiling uij
    obergrenze obere maximale maximalmenge hochstmenge maxi maximo maxima massimo massima superior
    superieure maks maksimum максимум макс 上限 最大"""
)
LOWER = _known(
    """min minimum minimal lower lb lowerbound minload minflow minqty floor lij untergrenze
    untere minimale mindestmenge minimalmenge mindest mini minimo minima inferior inferieure минимум
    мин 下限 最小"""
)
# These name a plant's supply as well.
CAPACITY = _known(
    """capacity capacities cap caps kapazitat kapazitaet capacite capacidad capacidade capacita
    capaciteit kapacitet kapacita kapasite kapasitas przepustowosc pojemnosc пропускная
    способность 容量 运力"""
)
BOUND = _known("limit limits bound bounds grenze schranke limite borne cota limiet лимит")
# Beside a limit's word, these show that it is the route's.
ROUTE = _known(
    """route routes lane lanes arc arcs edge link leg road pipe flow load shipment shipments
    strecke fluss trajet flux ruta rota arco flujo fluxo tratta flusso"""
)
# These add nothing to a limit's word.
AMOUNT = _known(
    """available remaining
    quantity qty amount units unit volume contract contracted committed allowed t kg ton tons
    tonnes pallets per day week month year daily weekly monthly annual total fuzzy transport
    shipping of in on the de la du di del der menge quantite cantidad quantidade quantita"""
)
# With such a unit, `Min` and `Max` limit something other than an amount.
OTHER_UNIT = _known("hours days km miles mi kmh mph eur usd gbp")

# With one of these, even a capacity is not in the unit of the supply.
VEHICLE = _known(
    "truck trucks lorry lorries vehicle vehicles trip trips percent lkw camion camiones"
)

SHORTAGE = _known(
    """shortage shortages shortfall unmet unserved unsatisfied lost stockout backorder deficit
    fehlmenge fehlmengen fehlmengenkosten penurie rupture escasez faltante falta carenza tekort
    дефицита 缺货"""
)
SURPLUS = _known(
    """surplus unused unshipped unsold leftover excess idle disposal uberschuss uberschusskosten
    excedent excedente exceso excesso sobrante eccedenza overschot излишка"""
)
# What is left at a source is kept there, though such a cost may be meant for other goods too.
STORAGE = _known("holding storage lagerkosten stockage almacenamiento armazenagem")
PENALTY = _known(
    """penalty penalties strafe strafkosten penalite penalizacion penalidad penalidade penalita
    multa boete kara штраф"""
)
COMPOUND_PRICE = _known("fehlmengenkosten uberschusskosten lagerkosten")

STATUS = _known("status statut статус 状态")
# These may head a part of an address as well.
STATE = _known("state estado stato etat zustand situacao durum состояние")
OPEN = _known(
    """open opened active enabled allowed permitted available usable operational operating
    feasible offen geoffnet aktiv erlaubt verfugbar frei ouvert ouverte actif autorise
    disponible abierto abierta activo activa permitido permitida aberto aberta ativo ativa
    aperto aperta attivo attiva actief toegestaan otwarta otwarty aktywna открыт открыта открыто
    开放"""
)
CLOSED = _known(
    """closed shut inactive disabled forbidden prohibited banned blocked suspended unavailable
    excluded infeasible geschlossen gesperrt inaktiv verboten ferme fermee inactif interdit
    interdite cerrado cerrada inactivo inactiva prohibido prohibida fechado fechada inativo
    inativa bloqueado bloqueada chiuso chiusa inattivo vietato gesloten zamknieta zamkniety
    закрыт закрыта закрыто 关闭"""
)
YES = _known("yes y true t 1 on ja j wahr oui vrai si sim verdadero vero tak evet да 是")
NO = _known("no n false f 0 off nein falsch non faux nao falso nee nie hayir нет 否")
NOT = _known("not non no nicht pas nao niet не")
IS = _known("is ist est es flag")

CARRIER = _known(
    """shipper operator provider company mode modality service tier contract option vehicle via
    verkehrsmittel transportmittel modo modal"""
) | words.of("carrier")

_UNIT = re.compile(r"(?<=.)[(\[][^()\[\]]*[)\]]$")


def without_unit(header: str) -> str:
    return _UNIT.sub("", header[:200])


def has(header: str, known: frozenset[str]) -> bool:
    return not known.isdisjoint(words.split(header))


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
