"""The variable and the unit that a heading or a title names."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from hydrodash.records.project import Kind
from hydrodash.records.reading.vocabulary.legends import declared_divisor
from hydrodash.records.reading.vocabulary.words import LONGEST_LABEL, fold, plain
from hydrodash.records.units import UNITS, kinds_with_unit, parse_unit

# Spellings of units that are also initials or ordinary words.
_DOUBTFUL_UNITS = {"c", "f", "k", "m", "in", "of", "oc", "ls", "pes", "pies", "metro", "mts"}
_UNRELATED_UNIT = re.compile(r"(?<![a-z0-9])(psi|[hk]?pa|mb|mbar|w/m\^?2|[mk]j/m2|m/s|km/h|volts?|ntu)\b|%")
_PER_SECOND = re.compile(
    r"kg ?m\W{0,3}2 ?s\W{0,3}1|kg/m\W{0,2}2/s|\bmm(/s| s-1)\b"
)  # as climate models give rain
_CLAUSE_END = re.compile(r"[;\t]|[,.] |(?<=[)a-zA-Z]) (?:and|y|e|et|und) (?=.*\b(?:in|en|em)\b)")
_METRES = re.compile(r"[(\[]m( of water[^)\]]*)?[)\]]|\bmet(re|er|ro)s\b|[ _]m$")

_KIND_WORDS: dict[Kind, str] = {
    "pet": r"(potential |reference )?evapo[a-z]*( poten[ct]ial)?|evap|pet|etp|eto|et0|pev|verdunstung"
    r"|verdamping",
    "rain": r"rain(fall)?|pr[ea]cip[a-z]*|prcp|prec|ppt|pptn|lluvias?|chuvas?|pluie|niederschlag[a-z]*"
    r"|pluviometri[a-z]+|neerslag[a-z]*|regen|nederbord[a-z]*|nedbor|pioggia|opad[a-z]*",
    "discharge": r"discharges?|(stream ?)?flows?|runoff|caudal(es)?|gastos?|descargas?|vazao|vazoes|debits?"
    r"|abfluss|durchfluss|escorrentia|qobs|afvoer|debiet|portata|vattenforing",
    "level": r"(water )?levels?|stage|ga[u]?ge height|nivel(es)?|niveis|cotas?|tirante|hauteur|wasserstand"
    r"|waterstand|livello",
    "temperature": r"temp|temperatur[a-z]*|t(emp|as)? ?(max|min|med|mean|avg|obs|air|moy)|t2m|lufttemperatur",
}
_KIND_PATTERNS = {kind: re.compile(rf"\b({words})(?![a-z])") for kind, words in _KIND_WORDS.items()}
# Symbols count only at the start of a heading: P, Q_obs, Q66926000.
_SYMBOLS: dict[Kind, str] = {
    "rain": r"p|pp|pr|rr|rs|rsk|rf|ptpm|pmm|tp",
    "discharge": r"q|qm|qmj|qmd|qls|qmm|qmed|gdf",
    "level": r"altura",
    "temperature": r"t|ta|tm|tn|tx|tg|tmk|txk|tnk|tas",
}
_SYMBOL_PATTERNS = {kind: re.compile(rf"({symbols})(?![a-z])") for kind, symbols in _SYMBOLS.items()}
_UNRELATED = re.compile(
    r"\b(pres|press|pressure|presion|pressao|baro[a-z]*|humidity|humedad|umidade|wind|viento|vento|radiation"
    r"|radiacion|radiacao|srad|snow[a-z]*|snwd|swe|battery|batt|bateria|voltage|conductivi[a-z]+|turbid[a-z]+"
    r"|velocity|velocidade?|sunshine|brillo)\b"
)
# These are none of the kinds even when a kind is named beside them.
_NEVER = re.compile(
    r"\b(dew ?point|punto de rocio|orvalho|soil|suelo|sediment[a-z]*|duration|duracion|(number of"
    r"|numero de) d[a-z]+s"
    r"|dias con|period over|days of|deg days|water temp[a-z]*|temperatura d[ae]l? agua"
    r"|wet bulb|bulbo humedo|apparent|feels like|[a-z]*(prob|probab[a-z]+|wahrscheinlichkeit|dauer)|chance"
    r"|anomal[a-z]+|percentile?|uncertainty|incertidumbre|std ?(dev|err)[a-z]*|standard (deviation|error)"
    r"|(precip[a-z]*|rain|niederschlags?) ?(cover(age)?|type|hours|days|form|art|tage|indicator|ind)"
    r"|(horas|dias|tipo) de (lluvia|chuva|precip[a-z]*)|(heures|jours|type) de (pluie|precip[a-z]*)|duree)\b"
    r"|^(code|codigo|indicator|index|indice)\b.|.\b(code|codigo|index|indice|error|rank)$"
)
_STEP = re.compile(
    r"(?i)(?<![a-z\d])\d{1,3}[ _-]?(h|hrs?|hours?|horas?|heures?|std|min|minut[eo]s?|d|days?|d[ií]as?"
    r"|m)(?![a-z\d])"
)
_FILLERS = re.compile(
    r"daily|diari[oa]s?|mensual(es)?|monthly|mensal|hourly|horari[oa]s?|mean|medi[oa]s?|promedio|avg"
    r"|average|total(es)?"
    r"|ac+umul[a-z]*|acum|cumul[a-z]*|running|suma|soma|summe|somme|instant[a-z]*|corrected|corregid[ao]"
    r"|(hydro|hidro|meteo|pluvio|fluvio|climato)[a-z]*(ic[ao]?|ical|ique)|automatica?|convencional"
    r"|estim[a-z]+|events?|poten[ct]ial|tot|sum|max[a-z]{0,4}|min(im[a-z]+)?|obs|observ[a-z]+|amount|air"
    r"|aire|estacion|estacao|station|datos?|data"
    r"|dados|valor(es)?|values?|serie?s?|registros?|hoja\d*|sheet\d*|planilha\d*|plan\d|feuil\d|tabelle\d"
)
_LINKS = {"de", "del", "da", "do", "en", "em", "at", "in", "of", "", "-", "–"}


@dataclass(frozen=True)
class Variable:
    kind: Kind | None = None
    unit: str | None = None
    unrelated: bool = False
    divisor: float = 1  # what the values are divided by to be in `unit`
    scaled_by_note: bool = field(default=False, compare=False)  # the divisor is not the heading's own


def _unit_text(text: str) -> str:
    return fold(text).replace("³", "3").replace("²", "2").strip()


@lru_cache(maxsize=1024)
def _units_in(text: str) -> tuple[str, ...]:
    """Return each unit that some run of words spells, those in brackets first."""
    text = re.sub(r"\b(hh:mm|(dd|yyyy|aaaa)\W?mm|mm\W?dd)\S*", " ", _unit_text(text))
    text = _PER_SECOND.sub(
        "mm/day", re.sub(r"\bm of water[^)\]]*|(?<![\w.,/^-])\d+ ?m\b(?![/3^])", _bare_m, text)
    )
    text = re.sub(r"(?<=mm|[°º]c)[x×*/] ?10{1,3}\b|(?<=zehntel)-?", " ", text)
    text = re.sub(r"\bcubic met(er|re)\b", "cubic metres", text)
    found = [parse_unit(inside) for inside in re.findall(r"[(\[]([^()\[\]]*)[)\]]", text)]
    words = re.findall(r"[^\s_()\[\],;:=]+", re.sub(r"(?<=\d)(?=mm)", " ", text))
    at = 0
    while at < len(words):
        for count in (4, 3, 2, 1):
            run = words[at : at + count]
            spelling = " ".join(run)
            last = at + count >= len(words) and spelling in ("m", "c", "in", "ls")
            sure = last or len(words) == 1 or re.sub(r"[\s.#]", "", spelling) not in _DOUBTFUL_UNITS
            if sure and (unit := parse_unit(spelling)):
                found.append(unit)
                at += len(run) - 1
                break
        at += 1
    return tuple(dict.fromkeys(filter(None, found)))


def _bare_m(match: re.Match[str]) -> str:
    """Keep an `m` that is a unit, as in `m of water`, and drop a height such as `2 m`."""
    return "m" if match[0].startswith("m") else " "


def _kind_of_unit(unit: str | None) -> Kind | None:
    kinds = kinds_with_unit(unit) if unit else []
    return kinds[0] if kinds in (["discharge"], ["temperature"]) else None


def is_unit(text: str) -> bool:
    """Tell whether a cell holds a unit and nothing else."""
    bare = _unit_text(text).strip("()[] ")
    return not bare[:1].isdigit() and bool(parse_unit(bare) or _UNRELATED_UNIT.fullmatch(bare))


@lru_cache(maxsize=1024)
def _kinds_in(text: str) -> list[Kind]:
    words = re.sub(r"sea level|nivel (medio )?d(el|o) mar", "", plain(text))
    return [kind for kind, pattern in _KIND_PATTERNS.items() if pattern.search(words)]


@lru_cache(maxsize=16_384)
def variable_of(heading: str, *context: str) -> Variable:
    """Read the heading, and where that is silent, the first context that names only one kind or unit."""
    words, units = plain(heading), _units_in(heading)
    unit = units[0] if units else None
    divisor = _divisor(heading)
    foreign_unit = None if units else _UNRELATED_UNIT.search(_unit_text(heading))
    never = _NEVER.search(plain(re.sub(r"\([^()]*\)", " ", heading)))
    if foreign_unit or (_UNRELATED.search(words) and not _kinds_in(heading)) or never:
        return Variable(None, foreign_unit[0] if foreign_unit else unit, True, divisor)

    symbols = [kind for kind, pattern in _SYMBOL_PATTERNS.items() if pattern.match(words)]
    candidates = [*_kinds_in(heading), _kind_of_unit(unit), *symbols]
    for text in context:
        kinds = _kinds_in(text) or [kind for kind in map(_kind_of_unit, _units_in(text)) if kind]
        fitting = [kind for kind in kinds if unit is None or unit in UNITS[kind]]
        fitting = [kind for kind in fitting if unit != "m" or kind == "level"]
        if len(fitting) == 1:
            candidates += fitting
        elif fitting:
            break
    kind = next((k for k in candidates if k and (unit is None or unit in UNITS[k])), None)
    unit = unit or _unit_from(context, kind)
    if divisor == 1 and (noted := _divisor_from(context, kind, unit)) != 1:
        return Variable(kind, unit, False, noted, scaled_by_note=noted > 1)
    return Variable(kind, unit, False, divisor)


def _unit_from(context: tuple[str, ...], kind: Kind | None) -> str | None:
    for text in context:
        named = _kinds_in(text)
        possible = [found for found in _units_in(text) if kind is None or found in UNITS[kind]]
        if kind in ("rain", "pet") and not (named and _METRES.search(_unit_text(text))):
            possible = [found for found in possible if found != "m"]  # In a title, that is a height.
        if kind == "discharge" and len(named) > 1:
            possible = [found for found in possible if found != "mm"]
        if len(possible) == 1 and (not named or kind in named):
            return possible[0]
    return None


def _divisor_from(context: tuple[str, ...], kind: Kind | None, unit: str | None) -> float:
    """Find the scale in the clause that speaks of this kind and unit: a title may give several."""
    for clause in (clause for text in context for clause in _CLAUSE_END.split(text)):
        divisor = _divisor(clause)
        if divisor == 1:
            continue
        named, units = _kinds_in(clause), _units_in(clause)
        if not units and re.search(r"deg|grad|grau|°", clause.lower()):
            named = ["temperature"]
        if (not named or kind in named) and (not units or unit in units):
            return divisor
    return 1


def _divisor(text: str) -> float:
    return 1 / 86_400 if _PER_SECOND.search(_unit_text(text)) else declared_divisor(text)


def station_in(label: str) -> str:
    """Strip a heading of its variable and unit: `Lluvia en Liberia (mm)` gives `Liberia`."""
    text = re.sub(
        r"[(\[]([^()\[\]]*)[)\]]",
        lambda m: " " if _units_in(m[0]) or ":" in m[0] else m[0],
        label[:LONGEST_LABEL],
    )
    if _kinds_in(text) or any(pattern.match(plain(text)) for pattern in _SYMBOL_PATTERNS.values()):
        text = _STEP.sub(" ", text)
    parts = re.split(r"[\s_:,]+", text.strip())
    naming = [not _names_variable(part) for part in parts]
    if all(naming):
        return text.strip()
    kept = [part for part, names in zip(parts, naming, strict=True) if names]
    while kept and fold(kept[0]) in _LINKS:
        kept.pop(0)
    while kept and fold(kept[-1]) in _LINKS:
        kept.pop()
    name = " ".join(kept)
    return name if re.search(r"[^\W\d]{3}|\d{3}|[A-Z]\d", name) else ""


def _names_variable(word: str) -> bool:
    folded = plain(word)
    patterns = [_FILLERS, *_KIND_PATTERNS.values(), *_SYMBOL_PATTERNS.values()]
    return is_unit(word) or any(pattern.fullmatch(folded) for pattern in patterns)
