"""Comparing what people type, whatever its case, accents and punctuation."""

import re
import unicodedata
from functools import lru_cache

_WORD = re.compile(r"[^\W_]+")
_RUN = re.compile(r"\d+|[^\W\d_]+")
_ACCENTS = dict.fromkeys(range(0x300, 0x370))


def plain(text: str) -> str:
    """Lower case without accents."""
    return text.lower() if text.isascii() else unicodedata.normalize("NFKD", text).translate(_ACCENTS).casefold()


@lru_cache(maxsize=20_000)
def fold(text: str) -> str:
    """The plain words, without punctuation."""
    return " ".join(_WORD.findall(plain(text)))


def code_key(text: str) -> str:
    """Equal for the spellings of one code: `B-007`, `b 7` and `B7`."""
    return " ".join(run.lstrip("0") or "0" for run in _RUN.findall(plain(text))) or text


def phrases(text: str) -> frozenset[str]:
    return frozenset(" ".join(phrase.split()) for phrase in text.split(","))


YES = phrases("x, y, yes, true, t, 1, 1 0, s, sim, si, verdadeiro, verdadero, v, ok, on, tem, possui")
NO = phrases("n, no, false, f, 0, 0 0, nao, falso, off, nao tem, nao possui")
TICKS = frozenset("✓✔☑✅√•*")
NOT_GIVEN = phrases(
    """, tba, tbd, tba tba, arr, arranged, by arrangement, to be announced, to be arranged, to be determined, n a, na,
    nan, null, none, n d, nd, a definir, a combinar, a confirmar, indefinido, sem horario, sem informacao, nenhum,
    nenhuma, por definir, por asignar, por confirmar, sin horario, sin asignar, pendiente, a convenir, ninguno,
    ninguna, unassigned, staff, a definir docente, does not meet"""
)
NO_ROOM_NEEDED = phrases(
    """online, on line, web, www, internet, remote, virtual, ead, remoto, remota, a distancia, distance, en linea,
    fully online, online asynchronous, online synchronous, asynchronous, async, no room, no room needed,
    no room required, does not need a room, nao necessita de sala, nao necessita sala, nao precisa de sala, sem sala,
    nao requer sala, no necesita aula, no requiere aula, no requiere salon, sin aula, no presencial, nao presencial"""
)
CANCELLED = phrases(
    """cancelled, canceled, cancelled section, canceled section, cancel, inactive, deleted, cancelada, cancelado,
    excluida, excluido, inativa, inativo, inactiva, inactivo, anulada, anulado, desativada"""
)
LAB = phrases("lab, labs, laboratory, laboratories, laboratorio, laboratorios")
ANY_ROOM = phrases(
    """sala, sala de aula, sala de aulas, sala comum, sala normal, aula, salon, room, classroom, normal, regular,
    standard, general, any, comum, comun, qualquer, cualquiera, teorica, teoria, lecture"""
)
TOTALS = phrases("total, totals, totais, totales, subtotal, grand total, total geral, total general, sum, soma, suma")
LINKS = phrases("of, the, and, in, for, de, da, do, das, dos, del, la, el, los, las, e, y, em, en, a, o, para, por, na")


def is_blank(text: str) -> bool:
    """Whether the cell is empty or says that there is nothing yet."""
    return not text or (fold(text) in NOT_GIVEN and not any(unicodedata.category(sign) == "So" for sign in text))
