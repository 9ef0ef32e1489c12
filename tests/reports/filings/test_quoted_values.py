"""A query's values as a Spanish reader sees them."""

import pytest

from sinkbook.core.language import Text
from sinkbook.core.queries import quote_values
from sinkbook.reports.filings.plain_words import PlainWords


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        ({"plots": ["1.2", "low"], "sum": 2.5}, "Parcelas: 1.2; low · Suma: 2,5"),
        ({"level": "median"}, "Nivel de una curva publicada: Mediano: el sitio típico"),
        ({"area_ha, planted": {"1.1": [0.5, None]}}, "Área, Fecha de siembra: 1.1: (0,5; en blanco)"),
        ({"equation": "max(a, b)", "count": 2}, "Ecuación: max(a, b) · Cantidad: 2"),
    ],
)
def test_keys_words_and_numbers_are_spanish_and_names_stay(values, shown):
    assert PlainWords("es").words(Text("{query_values}", query_values=quote_values(values))).render("es") == shown
