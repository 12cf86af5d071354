from dataclasses import replace

import pytest
from django.utils import translation

from solvers.policy.rule import FIRM, MILD, STRONG, Effect, OfficeRule, nearest_strength
from solvers.policy.wording import sentence
from solvers.times import WeeklyTime

ECONOMICS, TWO = {"department": ("Economics",)}, {"department": ("Art", "Music")}
MORNINGS = tuple(WeeklyTime(day, 480, 780) for day in range(5))

SENTENCES = [
    (
        OfficeRule(Effect.USE, {"department": ("Chemistry",), "kind": ("lab",)}, {"kind": ("lab",)}),
        "Chemistry's lab classes must use a lab",
        "Turmas do tipo lab de Chemistry devem usar uma sala do tipo lab",
    ),
    (
        OfficeRule(Effect.USE, ECONOMICS, {"building": ("Converse",)}, STRONG),
        "Economics prefers Converse, strongly",
        "Economics prefere Converse, fortemente",
    ),
    (
        OfficeRule(Effect.USE, {"instructor": ("Instructor 7",)}, {"resource": ("a ramp",), "kind": ("art",)}),
        "Classes taught by Instructor 7 must use an art room with a ramp",
        "Turmas ministradas por Instructor 7 devem usar uma sala do tipo art com a ramp",
    ),
    (
        OfficeRule(Effect.AVOID, TWO, {"building": ("6",)}, 20),
        "Art and Music prefer not to use building 6, mildly",
        "Art e Music preferem não usar o bloco 6, levemente",
    ),
    (
        OfficeRule(
            Effect.AVOID, rooms={"id": tuple("123456")}, during=(WeeklyTime(5, 0, 1440), WeeklyTime(6, 0, 1440))
        ),
        "No class may use room 1, 2, 3 or 3 others on Saturdays and Sundays",
        "Nenhuma turma pode usar a sala 1, 2, 3 ou mais 3 aos sábados e aos domingos",
    ),
    (
        OfficeRule(Effect.RESERVE, {"department": ("eLearning",)}, {"id": ("M1",)}, FIRM, MORNINGS),
        "eLearning has first call on room M1 on weekdays from 08:00 to 13:00, firmly",
        "eLearning tem prioridade para usar a sala M1 de segunda a sexta das 08:00 às 13:00, firmemente",
    ),
    (
        OfficeRule(Effect.RESERVE, TWO, {"id": ("Hall",)}),
        "Only Art and Music may use Hall",
        "Só Art e Music podem usar Hall",
    ),
    (
        OfficeRule(Effect.FILL, at_most=95, cost=MILD),
        "All classes prefer to fill at most 95% of the seats, mildly",
        "Todas as turmas preferem ocupar no máximo 95% dos lugares, levemente",
    ),
    (
        OfficeRule(Effect.FILL, ECONOMICS, {"kind": ("auditorium",)}, at_least=50, at_most=90.5),
        "Economics must fill between 50% and 90.5% of the seats when using an auditorium",
        "Economics deve ocupar entre 50% e 90,5% dos lugares ao usar uma sala do tipo auditorium",
    ),
    (
        OfficeRule(Effect.BACK_TO_BACK, minutes=20, same="building", cost=STRONG),
        "Instructors prefer to stay in one building between meetings up to 20 minutes apart, strongly",
        "Docentes preferem ficar no mesmo bloco entre aulas com até 20 minutos de intervalo, fortemente",
    ),
    (
        OfficeRule(Effect.SAME_ROOM, {"course": ("MAT101",)}, cost=FIRM),
        "MAT101 prefers to keep to one room, firmly",
        "MAT101 prefere ficar em uma só sala, firmemente",
    ),
    (
        OfficeRule(Effect.TURNOVER, {"kind": ("lab",)}, minutes=1),
        "Lab classes need the room left empty for 1 minute after each meeting",
        "Turmas do tipo lab precisam da sala vazia por 1 minuto após cada aula",
    ),
    (
        OfficeRule(Effect.FIRST, {"profile": ("Year 1",)}, during=(WeeklyTime(0, 480, 600, frozenset({1, 2})),)),
        "Classes taken by Year 1 go first when rooms run short on Mondays from 08:00 to 10:00 in weeks 1-2",
        "Turmas cursadas por Year 1 têm prioridade quando faltam salas às segundas das 08:00 às 10:00 nas semanas 1-2",
    ),
]


@pytest.mark.parametrize(("rule", "english", "portuguese"), SENTENCES)
def test_a_rule_reads_as_a_sentence_in_both_languages(rule, english, portuguese):
    assert sentence(rule) == english
    with translation.override("pt-br"):
        assert sentence(rule) == portuguese


@pytest.mark.parametrize("effect", Effect)
def test_names_stay_text_and_empty_lists_are_not_read_as_everything(effect):
    rule = OfficeRule(effect, {"department": ("%(rooms)s 5%",)})
    assert "%(rooms)s 5%" in sentence(rule)
    assert "empty list" in sentence(replace(rule, classes={"kind": ()}, rooms={"id": ()}))
    assert "at no time" in sentence(replace(rule, during=()))


def test_any_number_has_a_nearest_strength():
    assert [nearest_strength(cost) for cost in (0, 94, 95, 774, 775, 1e9)] == [MILD, MILD, FIRM, FIRM, STRONG, STRONG]
