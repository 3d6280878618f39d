import pytest

from prepost_core.methods.registry import METHODS
from prepost_core.model.settings.catalogue import MISSING, VARIANCES
from prepost_gui.dialogs.help_search.matching import Index
from prepost_gui.dialogs.help_search.topics import read_topics

TOPICS = read_topics()
INDEX = Index(TOPICS)

# The start of a topic's title, and queries that must put it first.
OFFERED = {
    "Mann-Whitney": "Mann-Whitney U; mann whitney; MANNWHITNEY; Whitney Mann; man witney; Mann–Whitney; Wilcoxon "
    "rank-sum; wilcoxen ranksum; Hodges-Lehmann; hodges lehman; non-parametric; nonparametric tests; use Mann-Whitney; "
    "my supervisor wants a Mann Whitney test; mann wh",
    "Kruskal": "Kruskal-Wallis; kruskall walis; K Independent Samples",
    "ANCOVA on ranks": "Quade; Quade’s test; ancova nonparametric; skewed",
    "ANCOVA": "GLM Univariate; univariate glm; estimated marginal means; linear regression",
    "Independent": "independent t-test; t test; ttest; Independent-Samples T Test; students t; unpaired; Welch's t",
    "Paired": "paired t-test; Paired Samples T-Test; signed-rank; wilcoxon signed ranks test; within group",
    "Crossover": "crossover trials; cross-over; split mouth; period effect",
    "Carry-over": "carry-over; carryover; washout",
    "One-way": "one-way ANOVA; oneway anova; anova",
    "Post hoc": "post hoc; posthoc; post-hoc tests; Tukey; turkey; Dunnett; dunett; scheffe",
    "Bonferroni": "Bonferroni; bonferonni; holm",
    "Group by time": "group by time; group x time; Group×Time; group*time; time * group; groupxtime; give the group by "
    "time interaction; repeated-measures ANOVA; repeated measure anova; mixed ANOVA; rmanova; time x treatment",
    "Sphericity": "sphericity; Mauchly; mauchley's test; greenhouse geiser",
    "Partial eta": "eta squared; partial eta-squared; η²; eta square",
    "Linear mixed": "linear mixed model; linear mixed models; LMM; MMRM",
    "Chi-square": "chi-square; chi squared; chisquare; χ2; Fisher; fishers exact; Crosstabs; cross tabs; 2×2 table",
    "Logistic": "odds ratio; relative risk; risk ratio; OR; logistic regression; binary logistic",
    "Number needed": "NNT; nnt; number needed to treat",
    "Responder": "responder; responders; MCID; how many improved by 2 points",
    "Last observation": "LOCF; carried forward",
    "Intention": "intention to treat; intention-to-treat; ITT",
    "Per-protocol": "per protocol; per-protocol",
    "Cohen": "Cohen's d; cohens d; cohen d; effect size",
    "Table 1": "baseline p-values; baseline p value; table 1",
    "Normality": "normality; shapiro wilks; normalty",
    "Levene": "Levene; levine's test; homogeneity of variances",
    "Sample size": "sample size; power; G*Power; gpower",
}
LACKING = "MANOVA; GEE; survival; Cox; Poisson; ordinal regression; ordinal logistic regression; McNemar; mc nemar; "
LACKING += "Friedman; mediation; Bayesian; interim analyses; interim analysis; N-of-1; kaplan meier"


@pytest.mark.parametrize("title", OFFERED)
def test_an_analysis_comes_first_under_the_names_that_people_type(title):
    first = {query: INDEX.search(query)[0] for query in OFFERED[title].split("; ")}
    assert {query: topic.title for query, topic in first.items() if not topic.title.startswith(title)} == {}
    assert all(topic.where for topic in first.values())


@pytest.mark.parametrize("query", LACKING.split("; "))
def test_what_is_lacking_says_so_and_what_to_do(query):
    topic = INDEX.search(query)[0]
    assert topic.caption.endswith("(not in PrePost)")
    assert "PrePost does not do this" in topic.page
    assert "What to do" in topic.page


@pytest.mark.parametrize("entry", [*METHODS.values(), *MISSING.values(), *VARIANCES.values()], ids=lambda each: each.id)
def test_whatever_is_declared_is_found_by_its_name_with_its_own_help(entry):
    assert any(entry.help in topic.page for topic in INDEX.search(entry.name)[:2])


def test_every_title_finds_its_topic_first_and_every_name_among_the_first():
    assert [topic.title for topic in TOPICS if INDEX.search(topic.title)[0] != topic] == []
    assert [name for topic in TOPICS for name in topic.names if topic not in INDEX.search(name)[:2]] == []


def test_a_name_comes_before_longer_names_that_hold_it():
    assert [INDEX.search(query)[0].title for query in ("ancova", "anova")] == ["ANCOVA", "One-way ANOVA"]


def test_a_name_that_two_analyses_share_finds_both():
    assert {topic.title[:6] for topic in INDEX.search("Wilcoxon")[:2]} == {"Mann-W", "Paired"}


@pytest.mark.parametrize("query", ["zebra", "???", "(", "\\", "<b>qqq</b>", "痛み", "q" * 120])
def test_nonsense_finds_nothing(query):
    assert INDEX.search(query) == []
