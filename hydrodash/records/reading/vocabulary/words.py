"""The words of tables, in English, Spanish and Portuguese, with the commonest French and German ones."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache

_MONTH_NAMES = (
    "january enero janeiro janvier januar janv",
    "february febrero fevereiro fevrier februar fevr febr",
    "march marzo marco mars marz mrz mzo",
    "april abril avril",
    "may mayo maio mai",
    "june junio junho juin juni",
    "july julio julho juillet juli juil",
    "august agosto aout agos",
    "september septiembre setiembre setembro septembre sept",
    "october octubre outubro octobre oktober",
    "november noviembre novembro novembre",
    "december diciembre dezembro decembre dezember",
)
MONTHS = {
    form: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for form in (name, name[:3])
    if form != "jui"
}
_CUT_MONTHS = {name[:length]: number for name, number in MONTHS.items() for length in (5, 6, 7)}  # SEPTI
ROMAN_MONTHS = {
    name: number
    for number, name in enumerate(
        ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"], 1
    )
}

MISSING = re.compile(
    r"[-–—_*?./x#=:+\s]+|n[./ ]?[adr]\.?|s[./ -]?[dir]\.?|nan|nat|null|nulo|none|nil|m|f|miss(ing)?|<na>|mq"
    r"|\\n"
    r"|[-+]?inf(inity)?|(no|sin|sem) ?(data|datos?|dados?|registro|lectura|leitura|informacion)|no disponible"
    r"|not available|falta(nte)?|falha|ausente|vacio|lacune|lue?cke|#[a-z/¡¿ 9]+[!?]?"
)
TRACE = re.compile(r"t|tr\.?|tz|trz|traces?|trazas?|tracos?|ip|inap\.?|inapreciable")
SUMMARY = re.compile(
    r"\W*(sub)?(tot|sum|soma|prom|media|medio|mean|av(era)?ge?\b|max|min|desv|std|sd\b|count|cuenta|anual"
    r"|annual"
    r"|moy|acum|n\W* ?(de )?dias|dias|days|q ?m[aei]|volum|runoff|cfsm|ac-ft|\(?\d+ (rows|filas))"
)


class Role(Enum):
    """What a heading or a label in a title says that its cells hold."""

    DATE = auto()
    YEAR = auto()
    MONTH = auto()
    DAY = auto()
    DAY_OF_YEAR = auto()
    HOUR = auto()
    MINUTE = auto()
    ZONE = auto()
    STATION = auto()  # a code or a name
    CODE = auto()
    NAME = auto()
    LATITUDE = auto()
    LONGITUDE = auto()
    ELEVATION = auto()
    AREA = auto()
    VARIABLE = auto()
    UNIT = auto()
    VALUE = auto()
    FLAG = auto()
    COUNTER = auto()


TIME_ROLES = {Role.DATE, Role.YEAR, Role.MONTH, Role.DAY, Role.DAY_OF_YEAR, Role.HOUR, Role.MINUTE}

_STATION = (
    r"(stations?|estacion|estacao|site|sitio|posto?e?|gau?ge|stn|sta|est|pegel|pluviometro|location|stazione"
    r"|messstelle)"
)
_CODE = r"(id|code|codigo|cod|cd|no|n|nr|num|number|numero|nummer|clave|identifier|reference|indicativo)"
_NAME = r"(name|nombre|nome|nom|namn|naam|navn)"
_OF = r"( (de la|de|da|do|del|of))?"
_ROLES = {
    Role.DAY_OF_YEAR: r"doy|yday|jday|day of (the )?year|julian( day)?|dia (juliano|del ano|do ano)",
    Role.YEAR: r"(water |hydrological )?(years?|yr|yyyy|yy|anos?|anio|agno|aaaa|annee|an"
    r"|jahr)( hidrologico)?",
    Role.MONTH: r"months?|mnth|mon|mo|mes|meses|mois|monat|mes dias?|month day",
    Role.DAY: r"days?|dd|dy|dias?|jour|tag|dias? mes(es)?|day month",
    Role.HOUR: r"(hours?|hr|hh|horas?|horario|heure|stunde|time|zeit|uhrzeit|hh ?mm( ss)?)"
    r"( (utc|gmt|local|lst|medicao|de lectura).*)?",
    Role.MINUTE: r"minutes?|minutos?|mi|mn",
    Role.ZONE: r"tz( cd)?|time ?zone|zona horaria",
    Role.DATE: r"(?!.*(instal|suspen|funda|prod|creat|updat|modif))"
    r"(.* )?(dates?|fechas?|datum|datetime|time ?stamp)( .*)?|data( (hora|medicao|d[aeo]|e) ?.*)?"
    r"|dt|tiempo|periodo?|(yyyy|aaaa) ?mm.*|(dd mm|mm dd) [ya]+.*|(ano|year) (mes|month)( dia| day)?",
    Role.CODE: rf"(.* )?{_STATION} ?{_CODE}|{_CODE}{_OF} {_STATION}|id|code|codigo|clave|indicativo|staid"
    r"|grdc no|climate id(entifier)?|codigo bna|monitoring location id",
    Role.NAME: rf"{_STATION} ?{_NAME}|{_NAME}({_OF} {_STATION})?|nom usuel",
    Role.STATION: rf"{_STATION}( (meteorologica|hidrologica|pluviometrica|fluviometrica|de aforo))?",
    Role.LATITUDE: r"(station |gauge )?(lat|latitud|latitude|breite)( (n|s|norte|sur|dd|deg|y))?",
    Role.LONGITUDE: r"(station |gauge )?(lon|long|lng|longitud|longitude|laenge)( (w|e|o|oeste|dd|deg|x))?",
    Role.ELEVATION: r"(alt|alti|altitud|altitude|elev|elevation|elevacion)( (m|msnm|masl))?",
    Role.AREA: r"(catchment |drainage |basin )?area( (de drenaje|de drenagem|de (la )?cuenca))?( km ?2)?",
    Role.VARIABLE: r"(id |nombre |codigo )?(variable|variavel|param|parameter|parametro|element|elemento)"
    r"( (name|code|type|type name))?|etiqueta|descripcion serie|data ?type( name| id)?|data set content"
    r"|grandeur.*"
    r"|tipo de dato|statistic( id)?|element id|parameternamn",
    Role.UNIT: r"(data ?type )?(units?|unidad(es)?|unidade|unite|einheit|enhet|eenheid)"
    r"( (of measure|de medida|name|symbol|code))?",
    Role.VALUE: r"(data |obs |mean )?(values?|valor(es)?|valeur|wert|messwert|waarde|valore|varde|dato"
    r"|result(at|ado)?)( (obs.*|observado))?",
    Role.FLAG: r"(.* )?([mqs]?flags?|status|quality|qual|qc|qualifiers?|calificador|calidad|qualidade|bandera"
    r"|symbol|sym|simbolo|attributes|cd|estado|grade|grado|approval|aprobacion|consistencia|interpolation"
    r"|indicador|qualite|statut)( .*)?|qn( ?\d+)?|eor|obs|observaci.*|observac.*|notas?|notes?|comments?"
    r"|remarks?|qualification|qualitat\w*|kvalitet|kwaliteit|validation|validite|methode?|metodo|continuite",
    Role.COUNTER: r"record|rec|row|index|indice|fila|item|no|n|nro|num|numero|souid|unnamed \d+|seconds?"
    r"|seg|ss"
    r"|week|semana|system index|(object|row|record) ?(id|no|number)|fid|level 0",
}
_ROLE_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}
LONGEST_LABEL = 200


def fold(text: str) -> str:
    """Put a text in lower case, without accents."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFD", text.lower()) if not unicodedata.combining(c))


def plain(text: str) -> str:
    """Reduce a text to folded words with single spaces: `CodigoEstación` gives `codigo estacion`."""
    spaced = re.sub(r"(?<=[a-zà-ÿ]{2})(?=[A-Z])", " ", text)
    return " ".join(re.findall(r"[a-z0-9]+", fold(spaced)))


@lru_cache(maxsize=4096)
def role_of(label: str) -> Role | None:
    if len(label) > LONGEST_LABEL:
        return None
    if label == "#":
        return Role.COUNTER
    words = plain(re.sub(r"[(\[].*?[)\]]", " ", label))
    return next((role for role, pattern in _ROLE_PATTERNS.items() if pattern.fullmatch(words)), None)


def month_of(word: str) -> int:
    """Return the month that a word names, 1 to 12, or 0 for any other word."""
    folded = fold(word).rstrip(".")
    return MONTHS.get(folded) or _CUT_MONTHS.get(folded, 0)
