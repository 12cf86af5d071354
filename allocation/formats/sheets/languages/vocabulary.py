"""What column names mean, in English, Portuguese and Spanish.

A name is translated word by word into tokens, and the set of tokens names a concept. So "Cód. da disciplina",
"clave_materia" and "CourseCode" are one entry. `roles.py` settles the concepts that depend on their table.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from allocation.formats.sheets.languages.words import LINKS, fold
from solvers.times import DAYS

_TOKENS = {
    "code": "cod codigo clave sigla cd cve short abbr abbrev abbreviation abrev abreviatura",
    "id": "identifier identificador identificacao identificacion key",
    "number": "num nbr no nr nro n numb numero qtd qtde qt quant quantidade cantidad cant count total tot",
    "name": "nome nombre nm title titulo descr desc description descricao descripcion denominacion designacao",
    "course": "crse crs disciplina disc asignatura materia componente module modulo unidade unit uc cadeira ramo",
    "programme": "program programa major degree carrera titulacion grado licenciatura curriculum curriculo plan "
    "profile perfil perfis perfiles cohort coorte",
    "subject": "subj prefix",
    "dept": "department departamento depto",
    "catalog": "catalogue cat catlg",
    "section": "sec sc sect sctn secc seccion secao seq sequence turma grupo gpo grp group paralelo comision",
    "shift": "turno",
    "class": "clase classe cls event activity offering",
    "crn": "nrc reference",
    "enrolled": "enrollment enrolment enrl enrld enrol enroll enr act actual real registered reg student headcount "
    "aluno alumno estudante estudiante inscrito inscripto inscricoes matriculado matricula matr discente "
    "attendee attendance participant participante asistente",
    "limit": "max maximum maximo maxima vaga cup cupo plaza limite vacante",
    "taken": "filled ocupada ocupado preenchida",
    "expected": "projected estimated est planned forecast previsto previsao estimado demanda",
    "capacity": "cap capacidade capacidad cpcty lotacao aforo",
    "seats": "seat seating lugar lugares station assento asiento puesto carteira cadeiras chairs silla pupitre butaca",
    "size": "tamanho tamano",
    "instructor": "instr faculty teacher lecturer professor professores profesor profesores prof docente staff "
    "ministrante maestro catedratico profesorado",
    "schedule": "horario timetable pattern pat when",
    "time": "hora hour hr hor tm",
    "day": "dia weekday dow",
    "week": "semana wk",
    "start": "begin beginning inicio ini inicial comeco comienzo entrada starting",
    "end": "finish stop fim fin final termino saida salida ending",
    "from": "origem origen origin desde source",
    "to": "destino destination ate hasta until target",
    "date": "dt data fecha",
    "duration": "length duracao duracion",
    "minutes": "minute min minuto",
    "slot": "timeslot franja",
    "meeting": "mtg meet encontro sessao sesion",
    "room": "rm sala salon classroom facility facil espaco espacio space ambiente venue",
    "location": "local lugar where ubicacion localizacao",
    "building": "bldg bld edificio edif predio bloco bloque block pabellon pavilhao",
    "resources": "resource recurso feature equipment equipamento equipamiento equipo caracteristica "
    "characteristic attribute amenities facilities",
    "needs": "need needed require required requirement requested request pedida pedido necessita necessidade "
    "necessario precisa requer requiere requerido necesita necesidad solicitada solicitado utilizara utiliza usa use",
    "preferred": "preference preferencia pref preferencialmente preferably",
    "type": "tipo kind category categoria",
    "lab": "laboratory laboratorio",
    "assigned": "atribuida asignada asignado alocada allocated current atual",
    "pinned": "pin fixed fixa fixo fixada fija fijo locked",
    "forbidden": "forbid proibir proibida proibido prohibida prohibido excluded banned",
    "cross": "xl xlst xlist crosslist crosslisted crosslisting crosslistings combined comb cmbnd joined conjunta "
    "juncao agrupada espelho cruzada",
    "term": "strm",
    "semester": "semestre periodo period cuatrimestre trimestre quarter ciclo",
    "year": "ano anio",
    "status": "stat situacao estado situacion",
    "mode": "modality modalidade modalidad delivery",
    "include": "allocate alocar asignar incluir active ativa ativo activa activo",
    "empty": "vazia vacia vazio",
    "reserved": "reservada reservado exclusiva exclusivo",
    "parts": "part parte",
    "unavailable": "indisponivel indisponibilidade blocked closed bloqueio bloqueo",
    "distance": "dist dis distancia metres meters metro",
    "penalty": "penalidade penalizacion",
    "exception": "excecao excepcion",
    "other": "wait waitlist wl espera exam exame examen prova rem remaining avail available disponible disponiveis "
    "restante email mail phone credit cred credito floor andar piso planta m2 note comment obs observacoes "
    "observacao observaciones campus carga ch rank",
    "mon": "monday mo segunda seg lunes lun lu 2a",
    "tue": "tuesday tues tu terca ter martes mar ma 3a",
    "wed": "wednesday we quarta qua miercoles mie mier mi 4a",
    "thu": "thursday thur thurs th quinta qui jueves jue ju 5a",
    "fri": "friday fr sexta sex viernes vie vi 6a",
    "sat": "saturday sa sabado sab",
    "sun": "sunday su domingo dom",
}
_TOKEN_OF = {word: token for token, words in _TOKENS.items() for word in (token, *words.split())}
_TOKEN_OF["lugar"] = "location"
# Column names of the database behind JúpiterWeb, which its reports often keep.
_CONTRACTIONS = {
    "coddis": "course code",
    "nomdis": "course name",
    "codtur": "section",
    "diasmnocp": "day",
    "horent": "start",
    "horsai": "end",
    "numvagtur": "limit",
    "nummtr": "enrolled",
    "nompes": "instructor",
    "dtainitur": "start date",
    "dtafimtur": "end date",
}
_SILENT = LINKS | {
    *("s", "es", "feira", "curricular", "normal", "completo", "full", "long", "primary", "principal", "letivo"),
    *("lectivo", "academic", "academico", "acad", "list", "listed", "listing", "lista", "with", "com", "con", "ind"),
    *("ssbsect", "ssrmeet", "slbrdef", "scbcrse", "sirasgn", "ssrxlst", "ssbxlst", "responsavel", "ofertadas"),
    *("teaching", "offered", "oferecidas", "met", "stnd", "standard", "is"),
}
_CONCEPTS = {
    "code": "code",
    "id": "id",
    "number": "number",
    "name": "name, course name, class name, subject name, aula name, course name section",
    "course": "course, course code, course id, course number, subject code course, course section, curso code, "
    "curso number, curso id, subject course, course code name, course class",
    "catalog": "catalog, catalog number, course catalog number",
    "subject": "subject, subject code, subject area",
    "dept": "dept, dept code",
    "section": "section, section number, class section, section code, section name, "
    "course section number, class section number",
    "class": "class, class code, class id, section id",
    "shift": "shift, shift code",
    "crn": "crn, class number, course crn number, crn number, crn code",
    "curso": "curso, curso name",
    "profiles": "programme, programme code, programme name, programme id, enrolled section, cursos",
    "enrolled": "enrolled, enrolled assigned, taken, seats taken, limit taken, size, class size, enrolled size",
    "limit": "limit, limit enrolled, capacity enrolled, expected, expected enrolled, expected size, limit size, "
    "limit seats, needs room capacity",
    "capacity": "capacity, seats, limit capacity, capacity seats",
    "room_capacity": "room capacity, room seats, room size, aula capacity, room limit, room limit capacity",
    "combined_enrolled": "cross enrolled",
    "instructors": "instructor, instructor name",
    "given_name": "first name, instructor first name, instructor first",
    "surname": "last, last name, surname, instructor last name, instructor last, instructor surname",
    "schedule": "schedule, time, day time, day schedule, meeting day time, start end, start end time, schedule time",
    "days": "day, day week, meeting day schedule",
    "start": "start, start time, start schedule, from time",
    "end": "end, end time, end schedule, to time",
    "duration": "duration, duration minutes, duration time",
    "minutes": "minutes",
    "time_suffix": "start minutes, end minutes",
    "slots": "slot, slot time, slot schedule",
    "date": "date, start end date",
    "start_date": "start date, from date",
    "end_date": "end date, to date",
    "weeks": "week, week schedule",
    "meeting": "meeting, meeting number",
    "room": "room, aula, room name, room aula, building room, room location",
    "room_id": "room id, room code, aula code, aula id",
    "room_number": "room number, aula number",
    "location": "location, location name",
    "assigned": "room assigned, aula assigned, location assigned, location assigned name, room assigned name",
    "building": "building, building name",
    "building_code": "building code, building id, building number",
    "resources": "resources, resources room, resources name",
    "type": "type",
    "room_type": "room type, aula type, room type name, room type code",
    "needs": "needs, needs resources, needs resources room, needs room type, preferred, preferred room type, "
    "preferred resources, needs type",
    "lab": "lab, needs lab",
    "pin": "pinned room, pinned aula",
    "pinned": "pinned",
    "forbidden": "forbidden, forbidden room, forbidden schedule",
    "cross_list": "cross, cross id, cross code, cross section id, cross section code, cross to",
    "term": "term, term code, term name, term id, year semester, year term",
    "semester": "semester, semester code",
    "year": "year",
    "status": "status, mode, instruction mode, instructional method, instructional method name, instructor mode",
    "include": "include, needs room, include room",
    "keep_empty": "empty, keep empty, preferred empty, manter empty, mantener empty, avoid, evitar",
    "reserved_for": "reserved, reserved room",
    "parts": "parts, cross room, combines, made parts",
    "unavailable": "unavailable, unavailable time, unavailable schedule",
    "from": "from, from room",
    "to": "to, to room",
    "from_building": "from building",
    "to_building": "to building",
    "distance": "distance, distance m, distance minutes, walking time, travel time",
    "penalty": "penalty",
    "exception": "exception",
    "setting": "setting",
    "value": "value",
    "other": "area, number resources, instructor number, number day, number week, number time, schedule code, "
    "schedule type, course type, class type, section type, meeting type, aula shift",
    **{day: f"{day}, {day} day, {day} schedule, {day} time" for day in DAYS},
}
_CONCEPT_OF = {frozenset(name.split()): concept for concept, names in _CONCEPTS.items() for name in names.split(",")}
# Words that only say whose column it is: "class start time", "inscritos no turno".
_OWNERS = ({"aula"}, {"aula", "meeting", "class"}, {"aula", "meeting", "class", "course", "section", "shift", "number"})
_LOOSE = ("capacity", "seats", "limit", "enrolled", "instructor", "schedule", "forbidden", "resources")
_WHOLE_NAMES = {"de": "from", "para": "to", "acad group": "other", "academic group": "other", "short title": "name"}
# Beside "Section" a "Group" is something else, and beside "Matriculados" the "Inscritos" have only applied.
_SECOND_CHOICE = re.compile(r"\b(?:group|grp|inscri\w+)\b")
_TO_ALLOCATE = re.compile(r"(deve ser alocad|sera alocad|should be allocated|to be allocated|debe ser asignad)")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID)|(?<=[A-Za-z]{3})(?=\d\b)")
_REMARK = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_LONGEST = 150


@dataclass(frozen=True, slots=True)
class Meaning:
    """`number` is the 2 of "Horário 2". A `loose` meaning rests on one word, and needs the values' support.

    `day` is that of "Monday start".
    """

    concept: str = ""
    number: int | None = None
    loose: bool = False
    day: int | None = None


def is_second_choice(header: str) -> bool:
    return bool(_SECOND_CHOICE.search(fold(header)))


@lru_cache(maxsize=20_000)
def meaning(header: str) -> Meaning:
    if not header or len(header) > _LONGEST:
        return Meaning()
    if _TO_ALLOCATE.match(fold(header)):
        return Meaning("include")
    if concept := _WHOLE_NAMES.get(fold(header)):
        return Meaning(concept)
    readings = [_tokens(header), _tokens(_REMARK.sub(" ", header))]
    for tokens, number in readings:
        if concept := _CONCEPT_OF.get(tokens):
            return Meaning(concept, number)
        for day, name in enumerate(DAYS):
            if name in tokens and (concept := _CONCEPT_OF.get(tokens - {name})) in ("start", "end", "room"):
                return Meaning(concept, day=day)
        for owners in _OWNERS:
            concept = _CONCEPT_OF.get(tokens - owners)
            if concept and concept not in ("code", "id", "name", "number", "type"):
                return Meaning(concept, number)
    tokens, number = readings[0]
    if "other" in tokens:
        return Meaning("other")
    if tokens.isdisjoint({"id", "code", "cross", "type"}):
        for token in _LOOSE:
            if token in tokens:
                return Meaning(_CONCEPT_OF[frozenset({token})], number, loose=True)
    return Meaning()


def names_a_building(text: str) -> bool:
    """As "Bloco A" and "Science Building" do, but not "Block A room 2"."""
    tokens = [_token(word) for word in fold(text).split()]
    return 1 < len(tokens) <= 4 and "building" in (tokens[0], tokens[-1]) and {"room", "lab"}.isdisjoint(tokens)


def _tokens(header: str) -> tuple[frozenset[str], int | None]:
    spaced = _CAMEL.sub(" ", header.replace("(s)", "s")).replace("#", " number ")
    words = [word for word in fold(spaced).split() if word not in _SILENT]
    numbers = [word for word in words if word.isascii() and word.isdigit() and len(word) <= 2]
    number = int(numbers[0]) if len(numbers) == 1 and len(words) > 1 else None
    kept = (word for word in words if number is None or word not in numbers)
    return frozenset(token for word in kept for token in _translate(word)), number


def _token(word: str) -> str | None:
    return _TOKEN_OF.get(word) or _TOKEN_OF.get(word.removesuffix("s"))


def _translate(word: str) -> list[str]:
    if token := _token(word):
        return [token]
    if word in _CONTRACTIONS:
        return _CONTRACTIONS[word].split()
    # Two words run together, as in "starttime" or "roomid".
    for cut in range(3, min(len(word) - 1, 14)):
        first, second = _token(word[:cut]), _token(word[cut:])
        if first and second and frozenset({first, second}) in _CONCEPT_OF:
            return [first, second]
    return [word]
