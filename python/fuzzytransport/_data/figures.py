"""Every figure that a problem can have, declared once.

Intake, files, flags, printing and equality loop over these. To add one, declare it here, give the
constructors its keyword, and list it in `_models/support.py` for each model that honours it.

A *measure*, such as CO2, is a figure of the routes that the user names. Among the figures it goes
by its `measure_key`, under which `FIGURES` declares it when asked, so the same loops serve it too.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

SOURCES, DESTINATIONS, ROUTES, PROBLEM = range(4)


@dataclass(frozen=True)
class Figure:
    """Something with a value for each source, each destination or each route; or with just one."""

    # The argument, the attribute and the key in JSON.
    name: str
    on: int
    # Its value wherever nothing is said. If that is text, or a yes or no, so are all its values.
    default: float | str
    # What heads a column of it, and what a problem that has it is said to have.
    column: str
    words: str = ""
    # What an infinite value means to a reader. Without it, none is allowed.
    infinite: str = ""
    # The help of the flag that gives one value to all. Without it there is no flag.
    help: str = ""
    # The least that it may be. The core checks the limits and prices for itself.
    least: float = -math.inf
    # The first version of the file formats that can hold it.
    version: int = 1
    # The words that mean it in a header, in lower case and without accents. The `hints` may mean
    # something else, so a column is read by them only if its figures or neighbours bear them out.
    headers: str = ""
    hints: str = ""
    # A header must also speak of money: `Handling cost` is one, and `Handling time` is not.
    is_money: bool = False
    # It is only added up along a plan. Its `column` is the user's name for it.
    is_measure: bool = False

    @property
    def is_text(self) -> bool:
        """Text is carried along for people, and changes no answer."""
        return isinstance(self.default, str)

    @property
    def is_flag(self) -> bool:
        """A table holds a yes as 1, and a no as 0."""
        return isinstance(self.default, bool)

    @property
    def title(self) -> str:
        return self.column if self.is_measure else self.column.replace("_", " ").capitalize()

    @property
    def noun(self) -> str:
        """The title inside a sentence."""
        return self.column if self.is_measure else self.title.lower()


_REQUIRED = (
    Figure(
        "costs",
        ROUTES,
        math.inf,
        "cost",
        infinite="-",
        headers="""cost costs prices rates tariffs profits costos costes custos costi
            preise koszty price rate freight tariff fare profit kosten stuckkosten
            transportkosten preis tarif cout couts prix costo coste custo precio preco
            prezzo prijs koszt maliyet biaya koltseg cij стоимость цена тариф
            成本 运费 运价 費用""",
    ),
    Figure(
        "supply",
        SOURCES,
        0.0,
        "supply",
        headers="""supply supplies capacity capacities stock available availability
            inventory production output availabilities ai dispo angebot kapazitat vorrat
            bestand offre capacite disponibilite disponibilites disponible provision
            provisions kapacitas ofertas suministro suministros estoque oferta capacidad
            capacidade disponibilidad offerta capacita disponibilita aanbod capaciteit podaz
            nabidka utbud tillgang udbud tilbud tarjonta kinalat arz penawaran kapasitas
            persediaan ponuda disponibil запасы запас предложение запаси пропозиція 供给 供应
            供应量 产量 供給 供給量 공급 공급량""",
    ),
    Figure(
        "demand",
        DESTINATIONS,
        0.0,
        "demand",
        headers="""demand demands requirement requirements required need needs orders bj
            nachfrage bedarf demande demandes commandes besoin besoins demanda demandas
            procura domanda richiesta fabbisogno vraag popyt zapotrzebowanie poptavka
            efterfragan behov kysynta kereslet talep permintaan kebutuhan potraznja cerere
            necesar потреби попит потребности потребность спрос
            需求 需求量 销量 需要 需要量 수요 수요량""",
    ),
)

# Files list them in this order, which is released, so a new one goes last.
_OPTIONAL = (
    Figure(
        "capacity",
        ROUTES,
        math.inf,
        "capacity",
        words="capacities",
        infinite="no limit",
        help="the most that a route may carry",
        version=2,
        headers="""capacity capacities cap caps kapazitat kapazitaet capacite capacidad
            capacidade capacita capaciteit kapacitet kapacita kapasite kapasitas
            przepustowosc pojemnosc пропускная способность 容量 运力""",
        hints="""max maximum maximal upper ub upperbound maxload maxflow maxqty maxcap
            ceiling uij obergrenze obere maximale maximalmenge hochstmenge maxi maximo
            maxima massimo massima superior superieure maks maksimum максимум макс 上限 最大""",
    ),
    Figure(
        "minimum",
        ROUTES,
        0.0,
        "minimum",
        words="minima",
        help="the least that an open route must carry",
        version=2,
        headers="""min minimum minimal lower lb lowerbound minload minflow minqty floor
            lij untergrenze untere minimale mindestmenge minimalmenge mindest mini minimo
            minima inferior inferieure минимум мин 下限 最小""",
    ),
    Figure(
        "shortage_cost",
        DESTINATIONS,
        math.inf,
        "shortage_cost",
        words="priced shortage",
        infinite="not allowed",
        help="the price of each unit of demand that is not met, such as 25 or 25±5",
        version=2,
        headers="""shortage shortages shortfall unmet unserved unsatisfied lost stockout
            backorder deficit fehlmenge fehlmengen fehlmengenkosten penurie rupture escasez
            faltante falta carenza tekort дефицита 缺货""",
        hints="""penalty penalties strafe strafkosten penalite penalizacion penalidad
            penalidade penalita multa boete kara штраф""",
        is_money=True,
    ),
    Figure(
        "surplus_cost",
        SOURCES,
        0.0,
        "surplus_cost",
        words="priced surplus",
        infinite="not allowed",
        help="the price of each unit of supply that is not sent",
        version=2,
        headers="""surplus unused unshipped unsold leftover excess idle disposal
            uberschuss uberschusskosten excedent excedente exceso excesso sobrante eccedenza
            overschot излишка""",
        hints="holding storage lagerkosten stockage almacenamiento armazenagem",
        is_money=True,
    ),
    Figure(
        "carriers",
        ROUTES,
        "",
        "carrier",
        words="carriers",
        version=3,
        headers="""carrier carriers haulier hauler forwarder spediteur spedition
            frachtfuhrer transporteur transportista transportadora vettore corriere
            vervoerder przewoznik перевозчик 承运商""",
        hints="""shipper operator provider company mode modality service tier contract option
            vehicle via verkehrsmittel transportmittel modo modal""",
    ),
    # A site is a source, or any node of a network. These four leave the problem a flow.
    Figure(
        "handling_cost",
        SOURCES,
        0.0,
        "handling_cost",
        words="handling costs",
        help="the price of each unit that leaves a site: a source, or any node of a network",
        version=3,
        headers="handling umschlagkosten",
        hints="""processing production manufacturing making purchase purchasing operating loading
            unloading picking produccion producao produzione produktionskosten herstellkosten""",
        is_money=True,
    ),
    Figure(
        "throughput",
        SOURCES,
        math.inf,
        "throughput",
        words="limits on throughput",
        help="the most that may leave a node of a network",
        infinite="no limit",
        least=0,
        version=3,
        headers="throughput thruput durchsatz",
    ),
    Figure(
        "minimum_sent",
        SOURCES,
        0.0,
        "minimum_sent",
        words="minima to send",
        help="the least that each source or depot must send",
        least=0,
        version=3,
    ),
    Figure(
        "minimum_received",
        DESTINATIONS,
        0.0,
        "minimum_received",
        words="minima to receive",
        help="the least that each destination must get",
        least=0,
        version=3,
    ),
    # These bring choices of yes or no.
    Figure(
        "opening_cost",
        SOURCES,
        0.0,
        "opening_cost",
        words="opening costs",
        help="the price of a site, paid if anything leaves it",
        least=0,
        version=3,
        headers="opening eroffnung ouverture apertura",
        hints="open setup startup build building construction rent lease overhead",
        is_money=True,
    ),
    Figure(
        "max_open",
        PROBLEM,
        math.inf,
        "max_open",
        words="a limit on open sites",
        help="the most sites that may send, among those with an opening cost if any has one",
        infinite="no limit",
        least=0,
        version=3,
    ),
    Figure(
        "fixed_cost",
        ROUTES,
        0.0,
        "fixed_cost",
        words="fixed costs",
        help="the price of a route, paid if it carries anything",
        least=0,
        version=3,
        headers="""fixed fix fixe fixes fixo fijo fijos fisso fissi vaste fixkosten fixcost
            fixedcost""",
        hints="flat lump",
        is_money=True,
    ),
    Figure(
        "load_size",
        ROUTES,
        math.inf,
        "load_size",
        words="loads",
        help="a route's fixed cost is paid for each load of this size begun",
        infinite="any amount",
        least=math.ulp(0),
        version=3,
    ),
    Figure(
        "minimum_if_used",
        ROUTES,
        0.0,
        "minimum_if_used",
        words="minima if used",
        help="a route carries nothing, or at least this",
        least=0,
        version=3,
    ),
    Figure(
        "single_source",
        DESTINATIONS,
        False,
        "single_source",
        words="single sourcing",
        help="serve each destination by one route",
        version=3,
    ),
)

# These are no part of a problem: only a plan that is fixed in advance can pay them.
_OVERRUNS = (
    Figure(
        "overdraw_cost",
        SOURCES,
        0.0,
        "overdraw_cost",
        words="overdrawn supply",
        infinite="not allowed",
        help="the price of each unit that was promised and is not there",
    ),
    Figure(
        "excess_cost",
        DESTINATIONS,
        0.0,
        "excess_cost",
        words="unwanted goods",
        infinite="not allowed",
        help="the price of each unit that arrives and is not wanted",
    ),
)

# No problem has these. A file that gives one is refused, unless `ignore` names it.
UNHONOURED = (
    Figure(
        "surcharge",
        ROUTES,
        0.0,
        "surcharge",
        words="a further charge on a route",
        hints="toll tolls surcharge customs maut peage",
        is_money=True,
    ),
    Figure("site_minimum", SOURCES, 0.0, "site_minimum", "the least that a site must send or take"),
)


def measure_key(name: str) -> str:
    """No declared figure can have such a name, and in an error it points to the argument."""
    return f"measures['{name}']"


class _Figures(dict[str, Figure]):
    def __missing__(self, key: str) -> Figure:
        name = key.removeprefix("measures['").removesuffix("']")
        if key != measure_key(name):
            raise KeyError(key)
        # As with costs, only a closed route may be without a value.
        words = f"{name} figures"
        return Figure(key, ROUTES, math.inf, name, words, "-", version=3, is_measure=True)


FIGURES = _Figures((figure.name, figure) for figure in _REQUIRED + _OPTIONAL + _OVERRUNS)
REQUIRED = tuple(figure.name for figure in _REQUIRED)
OPTIONAL = tuple(figure.name for figure in _OPTIONAL)
LATEST_VERSION = max(figure.version for figure in _OPTIONAL)

LIMITS = "capacity", "minimum"
# By side: of what a source does not send, and of what a destination does not get.
PRICES = "surplus_cost", "shortage_cost"
AT_SITES = "handling_cost", "throughput", "minimum_sent", "minimum_received"
CHOICES = "opening_cost", "max_open", "fixed_cost", "load_size", "minimum_if_used", "single_source"
OVERRUNS = tuple(figure.name for figure in _OVERRUNS)
QUANTITIES = "supply", "demand"


def optional_figures(*on: int) -> list[Figure]:
    """Those that belong to any of these, such as `ROUTES`."""
    return [figure for figure in _OPTIONAL if figure.on in on]


def given_figures(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The optional figures among the arguments of a call, without those that are None."""
    return {name: x for name in OPTIONAL if (x := arguments.get(name)) is not None}


def as_keywords(figures: Mapping[str, Any]) -> dict[str, Any]:
    """Arguments for a constructor, in which the measures among these stand under `measures`."""
    keys = [x for x in figures if x.startswith("measures[")]
    others = {name: x for name, x in figures.items() if name not in keys}
    return others | {"measures": {FIGURES[x].column: figures[x] for x in keys}} if keys else others
