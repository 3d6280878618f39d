import random

import pytest

from prepost_core.recognising.visit_times import in_time_order, is_later, visit_times

ORDERS = [
    "Week 0|Week 2|Week 12",
    "pain_0|pain_6w|pain_3m|pain_6m|pain_52w|pain_2y",
    "Screening|Baseline|Day 10|Week 2|Month 1|End of study",
    "pre|mid|post|follow-up",
    "bdi.pre|bdi.post|bdi.3m|bdi.12m",
    "phq9_bl|phq9_w4|phq9_w12",
    "phq9_pre|phq9_fu1|phq9_fu2",
    "pre|meso1|meso2|meso3",
    "Day -7|Day 1|Day 14",
    "0|0.5|2|12",
    "30 min|1.5 h|24 h|2 days",
    "cd40|cd420|cd496",
    "Visit 1 (Day 1)|Visit 2 (Week 2)|Visit 10 (Month 6)",
    "Cycle 1 Day 1|Cycle 1 Day 8|Cycle 2 Day 1",
    "2023-11-30|2024-01-15|2024-02-01",
    "baseline|six weeks|three months|one year",
    "vorher|4 Wochen|3 Monate",
    "basal|semana 2|mes 3",
    "до|2 недели|3 месяца",
    "治疗前|治疗后2周|治疗后3个月",
    "walk_6m_pre|walk_6m_post",
    "end_tidal_0|end_tidal_6h|end_tidal_2d",
    "dbpbase|dbpw4|dbpw12",
]


@pytest.mark.parametrize("order", ORDERS)
def test_visits_are_put_in_time_order(order):
    names = order.split("|")
    for seed in range(5):
        assert in_time_order(random.Random(seed).sample(names, len(names))) == names


def test_names_that_say_nothing_keep_their_order():
    assert in_time_order(["spring", "autumn", "pre"]) == ["pre", "spring", "autumn"]


@pytest.mark.parametrize(
    ("names", "times"),
    [
        ("pain_0|pain_6w|pain_1y", (0, 42, 365.25)),
        ("Baseline|Week 2|Week 12", (0, 14, 84)),
        ("base|2|4|8|12", (0, 2, 4, 8, 12)),
        ("lead0|lead1|lead4|lead6", (0, 1, 4, 6)),
        ("y0|y1|y4", (0, 1, 4)),
        ("cd40|cd420|cd496", (0, 20, 96)),
        ("fev1_pre|fev1_12h|fev1_2d", (0, 0.5, 2)),
        ("baseline|number3d|number12d", (0, 3, 12)),
        ("basval|4|5|6|7", None),
        ("V1|V2|V5", None),
        ("pre|post", None),
        ("pre|w4|post", None),
        ("Week 12|Week 2", None),
        ("Baseline|Week 2|3", None),
    ],
)
def test_times_are_given_only_where_the_names_hold_them(names, times):
    assert visit_times(names.split("|")) == times


@pytest.mark.parametrize(
    ("first", "second", "later"),
    [
        ("Week 12", "Week 2", True),
        ("post", "pre", True),
        ("pain_3m", "pain_6w", True),
        ("Week 2", "Week 12", False),
        ("post", "week 4", False),
        ("week 4", "post", False),
        ("PEGS_bl", "PEGS", False),
        ("weight", "pressure", False),
        ("phq9", "gad7", False),
        ("hamd17", "hamd_6m", False),
    ],
)
def test_later_is_said_only_when_certain(first, second, later):
    assert is_later(first, second) is later
