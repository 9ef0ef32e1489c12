"""The two ways into an empty folder. All the data is invented."""

import tomllib

from internal_names import internal_names
from land_files import box, write_geojson, write_raster
from sheet_files import write_workbook

import sinkbook

PLANTING = {"planted": "2027", "area_ha.1": "40", ":go": "now"}


def settings(folder):
    return tomllib.loads((folder / "project.toml").read_text(encoding="utf-8"))


def controls(page):
    return {given["name"] for tag, given in page.tags if tag in ("input", "select") and given["name"] != ":upload"}


def workbook(folder, species):
    rows = [["Parcela", "Especie", "DAP (cm)", "Altura (m)"]]
    rows += [[plot, species, 11 + plot * tree % 5, 9 + tree % 4] for plot in range(1, 7) for tree in range(1, 9)]
    return [(":upload", ("campo.xlsx", write_workbook(folder / "campo.xlsx", {"Árboles": rows}).read_bytes()))]


def test_a_planting_leads_to_the_outlook_whose_prices_are_changed_in_place(visit, tmp_path):
    site = visit(tmp_path)
    form = site.send("/", {":way": "plant"})
    assert controls(form) == {"planted", "species", "species.default", "area_ha.1", ":name", ":methodology"}
    refused = site.send(form, PLANTING | {"species": "Tectona grandis", "area_ha.1": "0"})
    assert "Write a number over 0" in refused.words and refused.value("species") == ["Tectona grandis"]
    outlook = site.send(refused, PLANTING)
    assert outlook.url.path == "/outlook" and "These 40 ha could give" in outlook.words
    assert internal_names(form.words.replace(tmp_path.name, "") + outlook.words.replace(tmp_path.name, "")) == []

    lacking = site.send(outlook, {"carbon_price": "12"}, action="/outlook")
    assert lacking.status == 422 and "outlook" not in settings(tmp_path)
    money = {"currency": "USD", "discount_rate": "10%", "planting_cost_ha": "900000", "upkeep_cost_ha:0": "50"}
    assert "the planting does not pay" in site.send(lacking, money, action="/outlook").words


def test_neither_an_unlisted_species_nor_a_map_without_a_legend_adds_a_screen(visit, tmp_path):
    write_geojson(tmp_path / "lotes.geojson", (box(0, 0, 200, 100), {"parcel": "A"}))
    write_raster(tmp_path / "cobertura.tif", [[30, 30]])
    files = [(":upload", (name, (tmp_path / name).read_bytes())) for name in ("lotes.geojson", "cobertura.tif")]
    site = visit(tmp_path / "new")
    form = site.send("/", {":way": "plant"}, files)
    assert {f"{key}.files/cobertura.tif" for key in ("legend", "grass", "date")} <= controls(form)
    outlook = site.send(form, PLANTING | {"species": "guadua", "species.default": "broadleaf"})
    assert outlook.url.path == "/outlook" and "maps were not used" in outlook.words


def test_a_common_name_is_put_to_the_user_and_never_settled(visit, tmp_path):
    site = visit(tmp_path / "new")
    form = site.send("/", {":way": "measure"}, workbook(tmp_path, "teca"))
    assert form.value("species.teca") == [""] and "Tectona grandis" in form.words


def test_one_workbook_leads_to_the_stand_table_and_the_credits(visit, tmp_path):
    site = visit(folder := tmp_path / "new")
    form = site.send("/", {":way": "measure"}, workbook(tmp_path, "Tectona grandis"))
    assert "48 rows" in form.words and "species" not in controls(form)
    answers = {"planted": "2018", "species.accept": "yes", "area_ha.1": "40", ":go": "now"}
    programme = site.send(form, answers | {"monitoring.0.date": "2024-05-01", "monitoring.0.plot_area_m2": "250"})
    assert "last questions" in programme.words and not (folder / "project.toml").exists()
    rules = {"project.crediting_years": "30", ":go": "now"}
    too_high = site.send(programme, rules | {"crediting.risk_percent": "150"})
    assert "Mend this" in too_high.words and not (folder / "project.toml").exists()
    stand = site.send(too_high, rules | {"crediting.risk_percent": "10"})
    credits = sinkbook.run(folder)["periods"][0]["credits"]["issuable"]
    # Eight trees in 250 m² are 320 in a hectare.
    assert credits > 0 and f" {credits:,} " in stand.words and " 320 " in stand.words
    assert "growth" not in settings(folder)["species"]["Tectona grandis"]
    assert not (folder / ".sinkbook/start").exists()


def test_trees_of_an_unlisted_species_are_offered_the_published_equations(visit, tmp_path):
    site = visit(tmp_path / "new")
    form = site.send("/", {":way": "measure"}, workbook(tmp_path, "Xyzzya ficta"))
    chave = next(given["value"] for tag, given in form.tags if tag == "option" and "chave" in given["value"])
    assert "species.default.wood_density" in controls(site.send(form, {"species.default": chave, ":go": "now"}))


def test_no_project_is_made_of_files_without_trees_and_namesakes_are_both_kept(visit, tmp_path):
    site, files = visit(tmp_path), [(":upload", ("notes.csv", text)) for text in (b"a,b\n1,2\n", b"a,b\n3,4\n")]
    form = site.send("/", {":way": "measure"}, files)
    assert "No table of trees was recognised yet" in form.words and "notes (2).csv" in form.words
    site.send(form, {":go": "later", ":methodology": "bcr0001-5.0"})
    assert not (tmp_path / "project.toml").exists()
    assert "notes (2).csv" not in site.send(form, {":drop": "notes (2).csv"}).words
