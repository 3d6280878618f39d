"""What a row of totals or means is called."""

import re

_CLEAR = "|".join(
    [
        r"totale? (?:g[ée]n[ée]rale?|geral|complessivo)",  # a pivot table's. It must come before the word alone
        r"(?:group |overall )?(?:means?|averages?)|avg\.?|median|(?:grand |sub-?)?totals?|std\.? ?dev\.?|stdev",
        r"standard (?:deviation|error)|summary",
        # German and Dutch
        r"mittelwerte?|mw|durchschnitt|(?:zwischen|gesamt)?summe|(?:ins)?gesamt|gesamtergebnis|standardabweichung",
        r"gemiddelden?|(?:eind|sub)?totaal|mediaan|standaard(?:deviatie|afwijking)",
        # French, Spanish, Portuguese, Italian and Romanian
        r"moyennes?|[ée]cart[- ]type|m[ée]diane|sous-total|totaux|totales?|totais",
        r"promedios?|médias?|mediana|desviación (?:estándar|típica)|desvio[- ]padrão|deviazione standard",
        r"totali|subtotale|valore medio",
        # Scandinavian and Finnish
        r"totalt|totalsum(?:ma)?|i ?alt|medelvärde|genomsnitt|gennemsnit|gjennomsnitt|middelværdi|middelverdi",
        r"standardavvik(?:else)?|standardafvigelse|yhteensä|keskiarvo|keskihajonta",
        # Polish, Czech, Slovak, Croatian, Hungarian, Turkish and Greek. Folding the case makes a final sigma plain.
        r"razem|ogółem|łącznie|średnia|odchylenie standardowe|celkem|průměr|spolu|priemer|ukupno|prosj?ek",
        r"összesen|átlag|(?:genel |ara )?toplam|ortalama|standart sapma|σ[ύυ]νολο|μ[έε]σοσ [όο]ροσ",
        # Russian, Ukrainian and Bulgarian
        r"среднее(?: значение| арифметическое)?|в среднем|итого|(?:общий )?итог|всего|сумма|медиана",
        r"стандартное отклонение|разом|[ву]сього|середнє|общо|средно",
        # Chinese, Japanese and Korean
        r"[合总總総小共][计計]|[总總総]和|平均[值値数數]?|均[值数數]|中位[数數]|中央値|标准差|標準偏?差",
        r"평균값?|[합총소]계|총합|표준 ?편차",
        # Persian and Arabic, each with either form of yeh and kaf, and Hebrew
        r"م[یي]انگ[یي]ن|جمع(?: [کك]ل)?|(?:ال)?مجموع|(?:ال)?[إا]جمال[يى]|(?:ال)?متوسط|المعدل|انحراف مع[یي]ار",
        r"סה[\"״]כ|ממוצע",
        # Hindi, Thai, Vietnamese and Indonesian
        r"कुल|औसत|รวม|(?:ค่า)?เฉลี่ย|tổng cộng|trung bình|jumlah|rata-rata",
    ]
)
# These may also be initials, a name or a site, so they count only beside a clear one.
_DOUBTFUL = (
    r"sd|s\.d\.|se|sem|std|n|count|sum|min|max|minimum|maximum|range|iqr|variance|media|overall|all"
    r"|summ?a|som|somm?[ae]|medel|medie|snitt|mittel|anzahl|tổng|[计計]|계"
)
_ASIDE = r"(?: ?(?:[(（].*[)）]|±.*|[:：=] ?\d*))?"
_LABEL = re.compile(
    rf"(?:(?P<before>.+) )??(?:(?P<clear>{_CLEAR})|(?P<doubtful>{_DOUBTFUL}))(?:,? (?P<after>[^(±]+?))?{_ASIDE}"
)
_CODE = re.compile(r"[\w./-]*\d")  # as most IDs are
_HINT = re.compile(rf"(?:^| )(?:{_CLEAR}|{_DOUBTFUL})(?![^\W\d])")


def summary_label(text: str) -> re.Match[str] | None:
    """Its groups are the word, as `clear` or `doubtful`, and what stands `before` and `after` it."""
    if _CODE.fullmatch(text) or not _HINT.search(text.casefold()):  # far quicker than the full pattern
        return None
    return _LABEL.fullmatch(text.casefold())
