"""French and Indonesian sheets, and headers that name another quantity. The sheets are invented.

Expected values are from the definitions: a girth is π × the diameter, and CO2 is 44/12 × its carbon.
"""

import math
from datetime import date

import pytest

from sinkbook.project.tables import PLOTS, STRATA, TREES


@pytest.mark.parametrize(
    ("header", "dead"),
    [
        ("N° placette;Strate;N° d'arbre;Tige;Essence;DHP (cm);Hauteur totale (m);État", "mort sur pied"),
        ("Placette;Strate;Arbre;No tige;Nom scientifique;Diamètre à 1,30 m;Hauteur;Statut", "Mort"),
        ("No. Plot;Strata;No. Pohon;No batang;Nama Jenis;Diameter batang (cm);Tinggi Total (m);Kondisi", "mati"),
        ("Petak Ukur;Stratum;Nomor pohon;Stem;Nama ilmiah;DBH;Tinggi;Mati", "ya"),
        ("codparcela;estrato;numArvore;fuste;NomeCient;dap;AltTot;estadodaarvore", "morta"),
    ],
)
def test_headers_and_status(read, header, dead):
    got = read(f"{header}\n1;A;2;3;Inga;12,5;9;{dead}\n")
    names = ["plot", "stratum", "tree", "stem", "species", "dbh_cm", "height_m", "status"]
    assert (got.said, [got[name][0] for name in names]) == ("", ["1", "A", "2", "3", "Inga", 12.5, 9, "dead"])


def test_t_is_no_in_indonesian_and_true_in_english(read):
    assert read("plot,dbh,Hidup\n1,9,Y\n1,9,T\n")["status"] == ["alive", "dead"]
    assert read("plot,dbh,alive\n1,9,T\n1,9,F\n")["status"] == ["alive", "dead"]


@pytest.mark.parametrize(
    ("cell", "month"), [("1er juin 2020", 6), ("1 juil. 2020", 7), ("1 août 2020", 8), ("Jumat, 1 Mei 2020", 5)]
)
def test_months(read, cell, month):
    assert read(f"Strate;Date de plantation\nA;{cell}\n", STRATA)["planted"] == [date(2020, month, 1)]


def test_blanks_and_totals(read):
    assert read("Plot;Essence;DHP\n1;Teck;3\nJumlah;;3\nMoyenne;;3\n")["dbh_cm"] == [3]
    assert read("Plot;DHP;Tinggi\n1;non mesuré;3\n1;4;tidak diukur\n").data["dbh_cm"] == [None, 4]


@pytest.mark.parametrize(
    ("spec", "name", "header", "value"),
    [
        *(
            (TREES, "dbh_cm", header, 20 / math.pi)
            for header in ("Circonférence (cm)", "Keliling", "C130", "C 1,30 m", "Lingkar batang", "stemgirth")
        ),
        (TREES, "root_collar_cm", "CAC (cm)", 20 / math.pi),
        (TREES, "root_collar_cm", "Circonférence au collet (mm)", 2 / math.pi),
        (TREES, "dbh_cm", "Diamètre = circ/pi", 20),
        (TREES, "dbh_cm", "Stem radius", 40),
        (TREES, "dbh_cm", "Diamètre (pouces)", 50.8),
        (PLOTS, "plot_area_m2", "Rayon (m)", 400 * math.pi),
        (PLOTS, "agb_t_ha", "Carbon (t C/ha)", 20 / 0.47),
        (PLOTS, "agb_t_ha", "AGB_MgC_ha", 20 / 0.47),
        (PLOTS, "agb_t_ha", "Karbon (ton/ha)", 20 / 0.47),
        (PLOTS, "agb_t_ha", "Carbono (kg C/ha)", 0.02 / 0.47),
        (PLOTS, "agb_t_ha", "tCO₂e/ha", 20 * 12 / 44 / 0.47),
        (PLOTS, "agb_t_ha", "Biomasse (kg/ha)", 0.02),
        (STRATA, "soil_reference_tc_ha", "SOC (t CO2/ha)", 20 * 12 / 44),
        (STRATA, "soil_reference_tc_ha", "SOC (t C/ha)", 20),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mapped_header_is_still_read(read, spec, name, header, value):
    got = read(f"plot;stratum;{header}\n1;A;20\n", spec, columns={name: header})
    assert (got.said, got[name]) == ("", [pytest.approx(value)])


def test_units_can_say_that_carbon_is_biomass_after_all(read):
    settings = {"columns": {"agb_t_ha": "Carbon"}, "units": {"agb_t_ha": "biomass t/ha"}}
    assert read("plot,stratum,Carbon\n1,A,20\n", PLOTS, **settings)["agb_t_ha"] == [20]


def test_a_row_of_data_is_never_the_header(read):
    assert "Ruta, Art, Mått" in read("Ruta;Art;Mått\n1;CHS;15\n1;CAP;22\n").said
    assert read("1;15.3\n1;22.5\n").places == [("error", "no-header", None)]


def test_these_headers_give_way_to_settings_and_to_the_usual_ones(read):
    got = read("Plot,Placette,dbh,Strate,État\n1,x,10,arborée,bon\n", constants={"stratum": "A"})
    assert got.data == {"plot": ["1"], "dbh_cm": [10], "stratum": ["A"]}


def test_the_hectares_of_a_stand_are_not_offered_as_the_area_of_a_plot(read):
    assert read("talhao,area,parcela,dap\n1,48.5,1,15\n").findings == []
    assert read("talhao,area,parcela,areaparc,dap\n1,48.5,1,100,15\n")["plot_area_m2"] == [100]


@pytest.mark.parametrize(
    "rows",
    [
        [(plot, tag) for plot in "ABCDE" for tag in "1112"],  # The first tree has three stems.
        [(plot, tag) for tag in "12" for plot in "ABCDE"],  # The sheet is sorted by tag.
        [("A", tag) for tag in "123456" * 5],  # The tags start again in each subplot.
    ],
)
def test_tags_under_pohon_are_read_though_many_are_1(read, rows):
    outcome = read("plot,Pohon,dbh_cm\n" + "".join(f"{plot},{tag},12.5\n" for plot, tag in rows))
    assert outcome["tree"] == [tag for _plot, tag in rows]
