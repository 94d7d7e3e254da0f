"""What legends, notes and headings declare: the meaning of a column, its scale, and its codes."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from hydrodash.records.reading.vocabulary.words import fold, plain

_LONGEST_ENTRY_LINES = 4
_KEYED = re.compile(r"([^\s=:]{1,40})(?:\s*[=\t]|:\s|\s+[:–-]\s|\s{2,})")
_SYMBOL_FIRST = re.compile(r"([A-Z][A-Z\d]*_[A-Z\d_]+) ")

_MISSING = (
    r"missing|no[ _]?data|no value|not (?:available|measured|observed|recorded)|fill[ _]?value|invalid"
    r"|faltantes?|sin (?:dato|registro|informacion)|no disponible|ausen[tc]|falha|sem (?:dado|registro)"
    r"|fehlwert|fehlend|fehlkennung|keine? (?:daten|wert)|manquant|lacune|ontbre[ek]|mancant|saknas"
)
_TRACE = (
    r"traces?\b|trazas?\b|tracos?\b|tracc|inaprecia|\bspuren\b|\bspur\b|\bspoor\b|nicht messbar"
    r"|(?:<|less than|below|under|menos de|menor (?:que|de|a)|inferior a|moins de|unter|weniger als"
    r"|minder dan) ?0[.,]\d+"
)
_MEANING = rf"(?:(?P<trace>{_TRACE})|{_MISSING})"
_CODE = r"(?<![\w.,<-])(?P<code>-\d+(?:[.,]\d+)?|(?:9{2,}|8{3,}|7{3,})\d?(?:[.,]\d+)?|32767|0[.,]0+1)(?!\d)"
_STANDS_FOR = (
    r"for|if|is|are|means?|marks?|indicates?|denotes?|represents?|stands for|voor|pour|si|para|fur|bei"
    r"|es|son|indican?|significan?|representan?|corresponde a|bedeutet|signifie|indique"
)
_CODE_FIRST = re.compile(
    rf"{_CODE}[\"”']?(?:\s*(?:[=:(]|- |(?:{_STANDS_FOR})\b)|(?P<bare>\s))[^\d,;\t=:]{{0,30}}?{_MEANING}"
)
_MEANING_FIRST = re.compile(
    rf"{_MEANING}(?:[^\d;]|<\s?0[.,]\d+){{0,110}}?{_CODE}(?! ?(?:mm|in\b|%|days|dias))"
)

_UNIT = r"(?:mm|mill?im|cm\b|m3|l/s|deg|[°º]\s?[cf]|c\b|grad|grau|in\b|inch|pulg)"
_OF = r"(?: of| de)?(?: an?)?"
_SCALES = {
    10: rf"(?:0[.,]1|1/10|10\^?-1|tenths?|decim[ao]s?|tienden?|zehntel|dixiemes?|decimi di)"
    rf"{_OF}[\s-]*{_UNIT}",
    100: rf"(?:0[.,]01|1/100|10\^?-2|hundredths?|centesim[ao]s?|hundertstel|centiemes?){_OF}[\s-]*{_UNIT}",
}
_TIMES = re.compile(r"(?:mm|[°º]\s?c|degc|m3/s)\)? ?[x×*/] ?(10{1,3})(?![\d^]|[\s-]*m(?:in)?\b)")
_FACTOR = re.compile(
    r"(?:scale[ _]?factor|scaling factor|factor de escala|fator de escala|facteur d.echelle|skalierung\w*"
    r"|multiplier|multiply (?:\w+ )?by|multiplicar por)\W{1,4}0[.,](0{0,2})1(?!\d)"
    r"|(?:divided? (?:\w+ )?by|dividir (?:\w+ )?(?:por|entre)|diviser par|multiplied by|multiplicad\w+ por)"
    r" 10(0{0,2})(?!\d)"
)
_BARE_TENTHS = re.compile(r"\b(?:in|en|em) (?:tenths|decim[ao]s|zehnteln?|dixiemes|tienden)\W*$")
# After these words, 0.1 mm is a threshold or the fineness of the readings.
_NOT_A_SCALE = re.compile(
    r"(?:[<>≤≥±]=?|than|below|under|above|least|nearest|\bto|\bauf|menos de|(?:menor|mayor|inferior"
    r"|superior)\w* \w+"
    r"|moins de|unter|dan|als|\b(?:resolu|precis|accura|exactitud|aprecia|auflosung|genauigkeit|round|redonde"
    r"|thresh|umbral|tips?\b|bucket|cubeta|balanc|trace|traza)[^,;.()]{0,25}?)[\s(]*$"
)
_FINENESS = re.compile(r"\w*\s*(?:resolution|precision|accuracy|per tip|tip|bucket|por (?:vuelco|pulso))")


@dataclass(frozen=True)
class Codes:
    """Numbers that a file declares to stand for a missing value, or for a trace of rain."""

    missing: tuple[float, ...] = ()
    trace: tuple[float, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.missing or self.trace)

    def __or__(self, other: "Codes") -> "Codes":
        return Codes(tuple({*self.missing, *other.missing}), tuple({*self.trace, *other.trace}))


def declared_codes(text: str) -> Codes:
    """Return the codes in one line, such as `-1 for <0.05 mm` or `Missing value: 9999`."""
    text = fold(text).replace("\N{MINUS SIGN}", "-")
    found: list[re.Match[str]] = []
    for match in _CODE_FIRST.finditer(text):
        # In `trace -1 missing -2`, each code belongs to the word before it.
        if not match["bare"] or not any(
            m.start("code") == match.start() for m in _MEANING_FIRST.finditer(text)
        ):
            found.append(match)
    for match in found:
        text = text[: match.start()] + ";" * len(match[0]) + text[match.end() :]
    found += _MEANING_FIRST.finditer(text)
    codes = [(float(match["code"].replace(",", ".")), bool(match["trace"])) for match in found]
    return Codes(
        tuple(code for code, trace in codes if not trace and not 0 < code < 1),
        tuple(code for code, trace in codes if trace),
    )


def declared_divisor(text: str) -> int:
    """Return the divisor of the values: 10 for `in 0.1 mm` or `mm x 10`, and 1 if no scale is given."""
    text = fold(text).replace("³", "3")
    for divisor, pattern in _SCALES.items():
        for match in re.finditer(rf"(?<![\d.,]){pattern}", text):
            if not _NOT_A_SCALE.search(text[: match.start()]) and not _FINENESS.match(text, match.end()):
                return divisor
    times = _TIMES.search(text)
    return int(times[1]) if times else _declared_factor(text)


def _declared_factor(text: str) -> int:
    """Return the divisor of a note that names no unit, such as `Scale factor: 0.1`."""
    factor = _FACTOR.search(fold(text))
    if not factor:
        return 10 if _BARE_TENTHS.search(fold(text)) else 1
    return 10 * 10 ** len(factor[1] or factor[2] or "")


def legend_entries(lines: Sequence[str], headings: Collection[str]) -> tuple[dict[str, str], set[int]]:
    """Return what the lines say of each symbol, by its plain spelling, and which lines explain a heading.

    An entry starts with its symbol, and may run on over the next lines.
    """
    known = {plain(heading) for heading in headings if heading}
    entries: dict[str, str] = {}
    explaining: set[int] = set()
    key, length = "", 0
    for at, line in enumerate(lines):
        first = line.split("\t")[0]
        keyed = _KEYED.match(line) or _SYMBOL_FIRST.match(line)
        word = first.partition(" ")[0]
        symbol = first if plain(first) in known else keyed[1] if keyed else word if word in headings else ""
        before = lines[at - 1].rstrip()
        if (
            key
            and not (plain(symbol) in known or (keyed and "\t" not in keyed[0]))
            and _runs_on(before, line)
        ):
            length += 1
            if length > _LONGEST_ENTRY_LINES:
                continue
            entries[key] += " " + line
        elif (key := plain(symbol)) and (text := line[len(symbol) :].strip(" \t=:–")):
            entries[key], length = text, 1
        else:
            key = ""
        # "Rain at Liberia" over a column headed Rain is a title as well.
        if key in known and (keyed or symbol == first or symbol.isupper() != line.isupper() or length > 1):
            explaining.add(at)
    return entries, explaining


def _runs_on(before: str, line: str) -> bool:
    return before.endswith(("/", ",", ";", "-")) or line[:1].islower() or line.startswith(("(", "["))
