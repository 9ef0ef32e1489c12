"""Headers, sheet names and cell words in English, Spanish, Portuguese, French and Indonesian.

All are compared by `cells.key`, so case, accents, punctuation and words such as `de` do not count.
"""

from dataclasses import dataclass

from sinkbook.sheets.columns.cells import key, keys_of


@dataclass(frozen=True)
class Names:
    """Headers for one column, without their unit. `plots:area` holds in the table of plots only.

    Two `usual` headers in a file are ambiguous. A `fallback` is taken when there is no usual one.
    A `doubtful` one is never taken, but is pointed out when the column is absent.
    """

    usual: str
    fallback: str = ""
    doubtful: str = ""


def keys_in(phrases: str, table: str) -> set[str]:
    scoped = (phrase.strip().rpartition(":") for phrase in phrases.split(","))
    names = [name for scope, _colon, name in scoped if name and scope in ("", table)]
    # Run together, as in areadaparcela, a header keeps the small words that `key` drops.
    return {*map(key, names), *(name.replace(" ", "") for name in names if name.isascii())}


#: The words for a thing's number or code: in English, Spanish and Portuguese, then in French and in Indonesian.
_MARKS = ("id", "no", "n", "nr", "nro", "num", "number", "numero", "code", "cod", "codigo", "name", "nombre", "nome")
_FRENCH = ("id", "no", "n", "num", "numero", "code", "nom", "no d", "numero d", "numero de l", "identifiant")
_INDONESIAN = ("id", "no", "nomor", "nomer", "kode", "nama")


def _numbered(nouns: str, marks: tuple[str, ...] = _MARKS) -> str:
    """Return each noun, alone and with the words for its number or code."""
    return ",".join([nouns, *(f"{noun} {mark},{mark} {noun}" for noun in nouns.split(", ") for mark in marks)])


_DIAMETER = "diameter, diametro, diam"
_GIRTH = "girth, circumference, circunferencia, circ, perimetro"
#: Headers of a yes-or-no column that gives a tree's status, each with the status for yes and for no.
STATUS_FLAGS = {
    **dict.fromkeys(keys_of("dead, is dead, muerto, muerta, morto, morta, mort, mati"), ("dead", "alive")),
    **dict.fromkeys(keys_of("alive, is alive, live, vivo, viva, vivant, hidup"), ("alive", "dead")),
}
HEADERS = {
    "plot": Names(
        _numbered("plot, parcela, parc") + ", plots, parcelas, sample plot, parcela de muestreo, parcela amostral",
        _numbered("transect, transecto, unidad de muestreo, unidade amostral, ua, sitio de muestreo"),
    ),
    "stratum": Names(_numbered("stratum, strata, estrato, estratos"), _numbered("talhao, rodal, stand, lote")),
    "tree": Names(
        _numbered("tree, arbol, arvore, arv, individuo"), _numbered("tag, placa, plaqueta, etiqueta") + ", tree tag"
    ),
    "stem": Names(_numbered("stem, fuste, tallo")),
    "species": Names(
        "species, especie, especies, sp, spp, species name, scientific name, latin name, botanical name, binomial, "
        "nombre cientifico, nome cientifico, taxon",
        _numbered("species, especie"),
        "common name, nombre comun, nombre vulgar, nome comum, nome vulgar, nome popular",
    ),
    "genus": Names("genus, genero"),
    "family": Names("family, familia"),
    "dbh_cm": Names(
        f"dbh, dap, {_DIAMETER}, diameter at breast height, diametro a la altura del pecho, diametro altura do peito, "
        f"diametro normal, cap, gbh, cbh, pap, {_GIRTH}, girth at breast height, circumference at breast height, "
        "circunferencia a la altura del pecho, circunferencia altura do peito, perimetro normal",
        "d, dn, d130",
    ),
    "diameter_cm": Names(f"{_DIAMETER}, dbh, dap, cap, gbh, {_GIRTH}", "d"),
    "root_collar_cm": Names(
        "root collar, root collar diameter, rcd, drc, dac, dcr, diametro del cuello, diametro del cuello de la raiz, "
        "diametro do colo, diametro do coleto, basal diameter, diametro basal, d basal, root collar girth"
    ),
    "height_m": Names(
        "height, altura, total height, height total, tree height, altura total, alt total, ht, th, htot, h total",
        "h, alt",
        "hc, hcom, hgt, at",
    ),
    "wood_density": Names(
        "wood density, wd, wsg, wood specific gravity, basic density, densidad de la madera, densidad basica, "
        "densidade da madeira, densidade basica, wood density g cm3 oven dry mass fresh volume",
        "rho",
        "density, densidad, densidade",
    ),
    "status": Names(
        "status, estado, estatus, tree status, estado del arbol, estado da arvore, "
        "dead, is dead, muerto, muerta, morto, morta, alive, is alive, live, vivo, viva",
        "condition, condicion, condicao, situacao, situacion, state",
        "mortality, mortalidad, mortalidade",
    ),
    "plot_area_m2": Names(
        "plot area, plot size, area plot, area de la parcela, superficie de la parcela, tamano de la parcela, "
        "tamanho da parcela, plots:area, plots:superficie",
        "plot radius, radio de la parcela, raio da parcela, plots:radius, plots:radio, plots:raio, plots:size, "
        "plots:tamano, plots:tamanho",
        "area, superficie, radius, radio, raio",
    ),
    "subplot_area_m2": Names(
        "subplot area, area de la subparcela, superficie de la subparcela",
        "subplot radius, radio de la subparcela, raio da subparcela",
    ),
    "expansion_per_ha": Names(
        "expansion factor, factor de expansion, fator de expansao", "", "expansion, expan, fe, exp factor, tph, tpa"
    ),
    "baf_m2_ha": Names("baf, fab, basal area factor, factor de area basal, fator de area basal"),
    "volume_m3_ha": Names("volume, volumen, vol"),
    "agb_t_ha": Names("agb, above ground biomass, biomasa aerea, biomassa aerea", "", "biomass, biomasa, biomassa"),
    "slope_deg": Names("slope, pendiente, declividade, declive", "plots:inclinacion, plots:inclinacao"),
    # In these tables, most words for a parcel mean the plot or the stratum.
    "plots:parcel": Names("predio"),
    "parts:parcel": Names("predio, finca, farm"),
    "parcel": Names(
        _numbered("parcel, predio, lote, lot, poligono, polygon, parcelle, talhao, petak"),
        "finca, farm, name, nombre, nome, parcela",
    ),
    "holder": Names(
        "holder, holder name, titular, nombre del titular",
        "owner, farmer, propietario, productor, beneficiario, proprietario, produtor",
    ),
    "holder_id": Names("holder code, id titular, codigo del titular", "cedula, documento, nit"),
    "language": Names("lang, idioma, lengua"),
    "number": Names("holders:living trees, holders:arboles vivos", "holders:trees, holders:arboles"),
    "corner": Names(
        _numbered("corner, vertex, vertice, punto, point, ponto, mojon, sommet, titik"), "order, orden, ordem"
    ),
    "lat": Names("lat, latitude, latitud"),
    "lon": Names("lon, long, lng, longitude, longitud"),
    "area_ha": Names(
        "area, superficie, stratum area, strata area, area del estrato, superficie del estrato",
        "hectares, hectareas, ha, area do talhao, area del rodal, area del lote, stand area",
    ),
    "planted": Names(
        "planted, planting date, date planted, fecha de siembra, fecha de plantacion, fecha de establecimiento, "
        "data de plantio",
        "",
        "siembra, plantacion, plantio, planting year, ano de siembra, ano de plantacion, ano de plantio",
    ),
    "date": Names(
        "measurement date, date measured, census date, survey date, fecha de medicion, fecha de muestreo, "
        "fecha de inventario, fecha de monitoreo, data da medicao, data da coleta, data do inventario",
        "fecha, data",
    ),
    "prepared": Names("preparation date, fecha de preparacion, data de preparo"),
    "counted": Names("count date, fecha de conteo, data da contagem", "date, fecha, data"),
    "prepared_ha": Names("prepared area, area prepared, area preparada"),
    "trees_per_ha": Names("planting density, densidad de siembra, densidad de plantacion, densidade de plantio"),
    "alive_per_ha": Names("trees alive, arboles vivos, arvores vivas"),
    "survival": Names("supervivencia, sobrevivencia"),
    "replanting": Names("resiembra, replantio"),
    "baseline_stratum": Names("estrato de linea base, estrato da linha de base"),
    "climate": Names("climate zone, clima, zona climatica"),
    "elevation_m": Names("elevation, altitude, altitud, elevacion, elevacao"),
    "rainfall_mm": Names("rainfall, precipitation, precipitacion, precipitacao, lluvia"),
    "tree_cover": Names("tree cover, cobertura arborea, cobertura de arboles, cobertura de arvores"),
    "shrub_cover": Names("shrub cover, cobertura arbustiva, cobertura de arbustos"),
    "soil": Names("soil type", "", "suelo, solo, tipo de suelo, tipo de solo"),
    "land_use": Names("land use", "", "uso del suelo, uso do solo, uso de la tierra, uso da terra"),
    "management": Names("management", "", "manejo"),
    "year": Names("año"),
    "alternative": Names("alternativa"),
    "item": Names("concepto, rubro"),
    "cost": Names("costs, costo, costos, coste, custo, custos"),
    "revenue": Names("revenues, ingreso, ingresos, receita, receitas"),
    "source": Names("fuente, fonte"),
    "code": Names("codigo", "value, valor, class, clase"),
    "category": Names("categoria"),
    "kind": Names("type, tipo"),
    "decay": Names("decay class, descomposicion, decomposicao"),
    "wet_kg": Names("wet weight, fresh weight, peso humedo, peso fresco, peso umido"),
    "root_wet_kg": Names(
        "root wet weight, root fresh weight, root weight, peso humedo de raices, peso humedo de las raices, "
        "peso fresco de raices, peso de raices, peso de la raiz, peso umido das raizes"
    ),
    "crown_area_m2": Names("crown area, area de copa, area de la copa, superficie de copa, area da copa"),
    "stem_count": Names(
        "shrubs:stems, shrubs:number of stems, shrubs:tallos, shrubs:numero de tallos, shrubs:n tallos, "
        "shrubs:fustes, shrubs:numero de fustes"
    ),
    "age_yr": Names("age, age years, edad, edad anos, idade, idade anos", "rings, growth rings, anillos"),
    "dry_ratio": Names("dry wet ratio, relacion seco humedo, relacao seco umido"),
    "parent": Names("parent stratum, estrato de origen, estrato de origem, estrato original"),
    "frame_area_m2": Names("frame area, area del marco, area do gabarito"),
}
_FRENCH_DIAMETER = "diametre, dhp, circonference, circonf, chp"
_INDONESIAN_DIAMETER = "diameter batang, diameter pohon, garis tengah, keliling, keliling batang, lingkar batang, kll"
#: French and Indonesian headers, and short forms. One of these gives way to a header of `HEADERS`, and to a constant of
#: project.toml. It is not read if its first cells do not suit the column, and is then examined like any unread column.
MORE_HEADERS = {
    "plot": Names(
        _numbered("placette, placeau", _FRENCH)
        + ", placettes, "
        + _numbered("petak ukur, petak contoh, plot contoh", _INDONESIAN)
        + ", nomor plot, nomer plot, kode plot, nama plot, cd parcela",
        _numbered("parcelle", _FRENCH) + "," + _numbered("petak, pu, pup", _INDONESIAN),
    ),
    "stratum": Names(
        _numbered("strate", _FRENCH) + ", strates, kode strata, nama strata, nomor strata",
        _numbered("peuplement", _FRENCH) + "," + _numbered("tegakan", _INDONESIAN),
    ),
    "tree": Names(
        _numbered("arbre", _FRENCH) + ", no pohon, nomor pohon, nomer pohon, id pohon, kode pohon, no individu",
        "pohon, individu",
    ),
    "stem": Names("no tige, numero de tige, id tige, no brin, no batang, nomor batang", "tige, brin"),
    "species": Names(
        "espece, especes, nom scientifique, nom latin, nom botanique, nom de l espece, spesies, nama ilmiah, "
        "nama latin, nama botani, nama spesies, nome cient, nom cient, nombre cient, n cientifico, nom cientifico, "
        "sci name, sp name, genus species, nom sci",
        "essence, essences, code essence, code espece, jenis, jenis pohon, nama jenis, jenis tanaman, sp code",
        "nom commun, nom vernaculaire, nom local, nom pilote, nama lokal, nama daerah, nama pohon, local name",
    ),
    "genus": Names("genre, marga"),
    "family": Names("famille, famili, suku"),
    "dbh_cm": Names(
        f"{_FRENCH_DIAMETER}, diametre a hauteur de poitrine, circonference a hauteur de poitrine, c130, "
        f"{_INDONESIAN_DIAMETER}, diameter setinggi dada, keliling setinggi dada, keliling pohon, dsd, "
        "stem diameter, tree diameter, trunk diameter, stem girth, dbhob, circunf, lilit batang, diameter dbh, "
        "diametro dap, diametre dhp"
    ),
    "diameter_cm": Names(f"{_FRENCH_DIAMETER}, {_INDONESIAN_DIAMETER}"),
    "root_collar_cm": Names(
        "diametre au collet, circonference au collet, diametre basal, diameter pangkal, diameter leher akar, "
        "keliling pangkal, cac, circunferencia do colo, circunferencia del cuello, collar diameter, diam colo"
    ),
    "height_m": Names(
        "hauteur, hauteur totale, haut tot, hauteur de l arbre, tinggi, tinggi total, tinggi pohon, tinggi tanaman, "
        "alt tot, altura tot, tot height, total ht",
        "haut, tt",
        "tbc",
    ),
    "wood_density": Names(
        "densite du bois, infradensite, berat jenis, berat jenis kayu, kerapatan kayu", "bj", "densite, kerapatan"
    ),
    "status": Names(
        "etat, statut, etat de l arbre, status pohon, kondisi pohon, mort, mati, vivant, hidup",
        "kondisi, keadaan, etat sanitaire",
        "mortalite, mortalitas",
    ),
    "plot_area_m2": Names(
        "surface de la placette, superficie de la placette, taille de la placette, luas plot, luas petak ukur, "
        "luas petak contoh, luas pu, ukuran plot, area parc, parc area, parcela area, area parcela amostral, "
        "sup parcela, sup parc, surf placette, surf plac, luas petak m2, plots:surface, plots:luas",
        "rayon de la placette, jari jari plot, plots:rayon, plots:jari jari",
        "surface, luas, rayon, luas petak",
    ),
    "subplot_area_m2": Names("surface de la sous placette, luas subplot, luas sub plot"),
    "expansion_per_ha": Names("facteur d expansion, faktor ekspansi"),
    "baf_m2_ha": Names("facteur de surface terriere"),
    "agb_t_ha": Names("biomasse aerienne, biomassa atas permukaan, biomassa di atas permukaan tanah", "", "biomasse"),
    "slope_deg": Names("pente, kemiringan, kelerengan, kemiringan lereng, lereng"),
    "lat": Names("lintang"),
    "lon": Names("bujur"),
    "area_ha": Names(
        "surface, surface de la strate, superficie de la strate, luas, luas strata, luas area, luas areal, "
        "superficie del rodal, superficie del lote, surface du peuplement, superficie du peuplement, luas tegakan"
    ),
    "planted": Names(
        "date de plantation, tanggal tanam, tanggal penanaman, tgl tanam", "", "annee de plantation, tahun tanam"
    ),
    "date": Names(
        "date de mesure, date d inventaire, date du releve, tanggal ukur, tanggal pengukuran, tanggal survei",
        "tanggal, tgl",
    ),
    "elevation_m": Names("elevasi, ketinggian tempat"),
    "rainfall_mm": Names("pluviometrie, precipitations, curah hujan"),
    "tree_cover": Names("couvert arbore, tutupan pohon"),
    "shrub_cover": Names("couvert arbustif, tutupan semak"),
    "year": Names("annee, tahun"),
    "cost": Names("cout, couts, biaya"),
    "revenue": Names("recette, recettes, pendapatan"),
    "decay": Names("decomposition, tingkat pelapukan"),
    "wet_kg": Names("poids frais, poids humide, berat basah"),
    "frame_area_m2": Names("surface du cadre, luas bingkai"),
}
#: Columns whose usual headers are ambiguous without a unit: `Volumen` may be per plot or per hectare.
NEED_A_UNIT = {"volume_m3_ha", "agb_t_ha", "wet_kg", "root_wet_kg"}
#: Columns whose headers are often numbered by census or by stem, as DAP1 and DAP2.
NUMBERED = {"dbh_cm", "height_m"}

#: Headers that say when a row was measured: as a date, and as a year or a census's number.
CENSUS_DATES = keys_of(f"date, {HEADERS['date'].usual}, {HEADERS['date'].fallback}")
CENSUS_NUMBERS = keys_of(
    "year, año, anho, anio, measurement year, año de medicion, ano da medicao, monitoring, monitoreo, monitoramento, "
    + _numbered("census, censo, medicion, medicao")
)
#: Headers for a place that holds plots. Crews often number the plots from 1 again in each such place.
PLACES = keys_of(
    _numbered("farm, finca, fazenda, hacienda, predio, stand, rodal, talhao, lote, compartment, cluster, conglomerado")
)

SHEET_NAMES = {
    "strata": keys_of("strata, stratum, estratos, estrato, talhoes, rodales, strates, strate"),
    "plots": keys_of("plots, parcelas, placettes, petak ukur, daftar plot"),
    "trees": keys_of(
        "trees, tree, stems, arboles, arbol, arvores, arvore, individuos, fustes, pies, pies mayores, arbres, arbre, "
        "tiges, pohon, data pohon"
    ),
    "drawn": keys_of("drawn, sorteadas"),
    "dead_wood": keys_of(
        "dead wood, madera muerta, madeira morta, necromasa, necromassa, bois mort, kayu mati, nekromassa"
    ),
    "shrubs": keys_of("shrubs, arbustos, arbustes, semak"),
    "litter": keys_of("litter, hojarasca, serapilheira, serrapilheira, litiere, serasah, seresah"),
}
#: A cell that labels a row of totals or means. The pattern serves both `re` and Polars.
TOTALS = (
    r"(?:grand? |sub ?-?|sous[ -])?tota(?:l|ls|les|is|ux)(?:[ :].*)?|"
    r"(?:sum|suma|soma|sumatoria|mean|average|promedio|somme|moyenne|jumlah(?: total)?|rata[ -]rata|rerata) ?:?"
)


def _meanings(**phrases: str) -> dict[str, str]:
    return {word: meaning for meaning, words in phrases.items() for word in keys_of(words)}


FLAGS = _meanings(
    true="true, yes, y, t, 1, x, si, s, sim, verdadero, verdadeiro, oui, vrai, ya, iya, benar",
    false="false, no, n, f, 0, nao, falso, non, faux, tidak, tdk, bukan, salah",
)
CHOICES = _meanings(
    alive="live, living, vivo, viva, vivos, vivas, vivo en pie, recruit, recluta, ingreso, ingresso, "
    "vivant, vivante, vivants, vif, recrue, recrute, hidup",
    dead="muerto, muerta, morto, morta, muertos, mortas, seco, seca, standing dead, dead standing, snag, "
    "muerto en pie, morta em pe, morto em pe, mort, morte, morts, mort sur pied, sec, sec sur pied, "
    "mati, mati berdiri, kering",
    missing="falha, falla, fallo, faltante, falta, ausente, absent, not found, no encontrado, nao encontrada, "
    "desaparecido, desaparecida, perdido, perdida, marra, manquant, manquante, disparu, disparue, non retrouve, "
    "introuvable, hilang, tidak ditemukan, tidak ada",
    preproject="preexisting, preexistente, preproyecto, preprojeto, remanente, remanescente, remnant, "
    "preexistant, remanent, pohon sisa, pohon lama",
    stump="tocon, toco, souche, tunggul, tunggak",
    lying="fallen, caido, caida, tombe, couche, au sol, chablis, rebah, tumbang, roboh",
    sound="sano, sana, solido, solida, sain, keras",
    intermediate="intermedio, intermedia, intermediario, intermediaria, intermediaire, setengah lapuk",
    rotten="podrido, podrida, podre, pourri, lapuk, busuk",
    low="bajo, baja, baixo, baixa, faible, rendah",
    medium="medio, media, moyen, sedang",
    high="alto, alta, eleve, tinggi",
    sandy="arenoso, sableux, berpasir",
    spodic="espodico",
    volcanic="volcanico, vulcanico, volcanique, vulkanik",
    grassland="pastizal, pasto, pastos, pastura, pastagem, prairie, paturage, padang rumput",
    tropical_dry="tropical seco",
    tropical_moist="tropical humedo, tropical umido",
    tropical_wet="tropical muy humedo, tropical muito umido",
    tropical_montane="tropical montano",
)
#: `Estado` can mean a tree's status or a Brazilian state. These values show that it is the state.
BRAZILIAN_STATES = keys_of(
    "AC, AL, AP, AM, BA, CE, DF, ES, GO, MA, MT, MS, MG, PA, PB, PR, PE, PI, RJ, RN, RS, RO, RR, SC, SP, SE, TO, "
    "Acre, Alagoas, Amapá, Amazonas, Bahia, Ceará, Distrito Federal, Espírito Santo, Goiás, Maranhão, Mato Grosso, "
    "Mato Grosso do Sul, Minas Gerais, Pará, Paraíba, Paraná, Pernambuco, Piauí, Rio de Janeiro, Rio Grande do Norte, "
    "Rio Grande do Sul, Rondônia, Roraima, Santa Catarina, São Paulo, Sergipe, Tocantins"
)


def _grid_axis(letter: str, words: str) -> Names:
    forms = ("{}", "{} m", "utm {}", "{} utm", "coord {}", "{} coord", "coordenada {}", "coordenada {} m", "point {}")
    return Names(",".join(form.format(word) for form in forms for word in words.split(", ")), letter)


#: These name a position only where a coordinate system is given, as x and y are often metres within a plot.
GRID_HEADERS = {
    "lon": _grid_axis("e, utm e", "x, east, easting, este, leste, est, timur"),
    "lat": _grid_axis("n, utm n", "y, north, northing, norte, nord, utara"),
}
